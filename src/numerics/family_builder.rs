//! Builds a [`Family`] from products of numbers and variables.

use std::collections::BTreeMap;

use super::family::{Entry, Family, Monomial, Term};

/// `constant + slope * x[variable]`: one factor of an entry.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Affine {
    constant: f64,
    slope: f64,
    variable: usize,
}

impl Affine {
    pub fn constant(constant: f64) -> Self {
        Self { constant, slope: 0.0, variable: 0 }
    }

    pub fn variable(variable: usize) -> Self {
        Self { constant: 0.0, slope: 1.0, variable }
    }

    pub fn plus(self, number: f64) -> Self {
        Self { constant: self.constant + number, ..self }
    }

    pub fn one_minus(self) -> Self {
        Self { constant: 1.0 - self.constant, slope: -self.slope, ..self }
    }
}

/// A product of up to three factors, multiplied out.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Product {
    terms: [(Monomial, f64); 8],
    count: usize,
}

impl Product {
    pub fn of(number: f64) -> Self {
        Self { terms: [(Monomial::ONE, number); 8], count: usize::from(number != 0.0) }
    }

    #[inline]
    pub fn times(&self, factor: Affine) -> Self {
        let mut product = Self::of(0.0);
        let mut push = |monomial: Monomial, coefficient: f64| {
            product.terms[product.count] = (monomial, coefficient);
            product.count += 1;
        };
        for &(monomial, coefficient) in &self.terms[..self.count] {
            if factor.constant != 0.0 {
                push(monomial, coefficient * factor.constant);
            }
            if factor.slope != 0.0 {
                push(monomial.times(factor.variable), coefficient * factor.slope);
            }
        }
        product
    }
}

/// Collects a family row by row, so that memory follows the number of entries.
pub(crate) struct FamilyBuilder {
    rates: Vec<f64>,
    row: usize,
    /// The monomials of the current row, and for each of them a dense row in `values`.
    monomials: Vec<Monomial>,
    values: Vec<f64>,
    terms: BTreeMap<Monomial, Vec<Entry>>,
}

impl FamilyBuilder {
    pub fn new(rates: Vec<f64>) -> Self {
        Self { rates, row: 0, monomials: Vec::new(), values: Vec::new(), terms: BTreeMap::new() }
    }

    /// Adds to an entry of the current row. The row's rate is applied when it ends.
    pub fn add(&mut self, column: usize, product: &Product) {
        self.add_to_each(product, [(column, 1.0)].into_iter());
    }

    /// Adds multiples of one product to several columns.
    #[inline]
    pub fn add_to_each(&mut self, product: &Product, multiples: impl Iterator<Item = (usize, f64)> + Clone) {
        let size = self.rates.len();
        for &(monomial, coefficient) in
            product.terms[..product.count].iter().filter(|_| multiples.clone().next().is_some())
        {
            let slot = self.monomials.iter().position(|&known| known == monomial).unwrap_or_else(|| {
                self.monomials.push(monomial);
                self.values.resize(self.monomials.len() * size, 0.0);
                self.monomials.len() - 1
            });
            let row = &mut self.values[slot * size..][..size];
            multiples.clone().for_each(|(column, multiple)| row[column] += coefficient * multiple);
        }
    }

    pub fn end_row(&mut self) {
        let (row, rate) = (self.row as u32, self.rates[self.row]);
        for (monomial, values) in self.monomials.drain(..).zip(self.values.chunks_exact(self.rates.len())) {
            let entries = (0..).zip(values).filter(|(_, value)| **value != 0.0).map(|(column, value)| Entry {
                row,
                column,
                value: value * rate,
            });
            self.terms.entry(monomial).or_default().extend(entries);
        }
        self.values.clear();
        self.row += 1;
    }

    pub fn finish(self) -> Family {
        let terms = self.terms.into_iter().map(|(monomial, entries)| Term { monomial, entries });
        Family::new(self.rates, terms.filter(|term| !term.entries.is_empty()).collect())
    }
}
