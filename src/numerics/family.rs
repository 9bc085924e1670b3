//! A matrix that is affine in each of a few variables: `A(x) = sum of T_m * (product of the variables in m)`.

use super::{Matrix, RELATIVE_TOLERANCE};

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

    pub fn one_minus(self) -> Self {
        Self { constant: 1.0 - self.constant, slope: -self.slope, ..self }
    }

    pub fn times(self, factor: f64) -> Self {
        Self { constant: self.constant * factor, slope: self.slope * factor, ..self }
    }
}

/// A product of up to three factors in different variables, multiplied out.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Product {
    /// Each term's variables, as bits, and its coefficient.
    terms: [(usize, f64); 8],
    count: usize,
}

impl Product {
    pub fn of(number: f64) -> Self {
        Self { terms: [(0, number); 8], count: usize::from(number != 0.0) }
    }

    #[inline]
    pub fn times(&self, factor: Affine) -> Self {
        let mut product = Self::of(0.0);
        for &(variables, coefficient) in &self.terms[..self.count] {
            for (extra, multiplier) in [(0, factor.constant), (1 << factor.variable, factor.slope)] {
                if multiplier != 0.0 {
                    debug_assert_eq!(variables & extra, 0, "a family is affine in each variable");
                    product.terms[product.count] = (variables | extra, coefficient * multiplier);
                    product.count += 1;
                }
            }
        }
        product
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub row: u32,
    pub column: u32,
    pub value: f64,
}

/// A sparse matrix, and the variables (as bits) whose product multiplies it.
#[derive(Debug, Clone)]
pub(super) struct Term {
    pub variables: usize,
    pub entries: Vec<Entry>,
}

impl Term {
    pub fn has(&self, variable: usize) -> bool {
        self.variables >> variable & 1 == 1
    }

    pub fn weight(&self, point: &[f64]) -> f64 {
        point.iter().enumerate().filter(|&(variable, _)| self.has(variable)).map(|(_, value)| value).product()
    }
}

/// The matrices of a sweep. Row `i` is of the order of `rates[i]`.
#[derive(Debug, Clone)]
pub(crate) struct Family {
    pub(super) rates: Vec<f64>,
    pub(super) terms: Vec<Term>,
    pub(super) tolerance: f64,
}

impl Family {
    pub fn size(&self) -> usize {
        self.rates.len()
    }

    pub fn rates(&self) -> &[f64] {
        &self.rates
    }

    /// Real parts no larger than this in size count as zero.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    pub fn at(&self, point: &[f64]) -> Matrix {
        let mut matrix = Matrix::zeros(self.size(), self.size());
        self.write(point, &mut matrix);
        matrix
    }

    pub(super) fn write(&self, point: &[f64], matrix: &mut Matrix) {
        matrix.fill(0.0);
        for term in &self.terms {
            let weight = term.weight(point);
            for entry in &term.entries {
                matrix[(entry.row as usize, entry.column as usize)] += weight * entry.value;
            }
        }
    }

    /// The family of one variable that runs from one point, at 0, to another. No term may hold two variables that
    /// both change.
    pub fn along(&self, from: &[f64], to: &[f64]) -> Self {
        let part = |term: &Term, variables: usize, weight: f64| {
            let entries = term.entries.iter().map(|entry| Entry { value: weight * entry.value, ..*entry });
            (weight != 0.0).then(|| Term { variables, entries: entries.collect() })
        };
        let terms = self
            .terms
            .iter()
            .flat_map(|term| [part(term, 0, term.weight(from)), part(term, 1, term.weight(to) - term.weight(from))]);
        Self { rates: self.rates.clone(), terms: terms.flatten().collect(), tolerance: self.tolerance }
    }

    /// A bound on the rank of the derivative by a variable, and so on the characteristic polynomial's degree in it.
    pub(super) fn degree_in(&self, variable: usize) -> usize {
        let (mut rows, mut columns) = (vec![false; self.size()], vec![false; self.size()]);
        for entry in self.terms.iter().filter(|term| term.has(variable)).flat_map(|term| &term.entries) {
            rows[entry.row as usize] = true;
            columns[entry.column as usize] = true;
        }
        let used = |marks: &[bool]| marks.iter().filter(|&&mark| mark).count();
        used(&rows).min(used(&columns))
    }
}

/// Collects a family row by row, so that memory follows the number of entries.
pub(crate) struct FamilyBuilder {
    rates: Vec<f64>,
    /// By set of variables; empty until the set occurs.
    current_row: Vec<Vec<f64>>,
    entries: Vec<Vec<Entry>>,
    row: usize,
}

impl FamilyBuilder {
    pub fn new(rates: Vec<f64>, variables: usize) -> Self {
        let sets = 1 << variables;
        Self { rates, current_row: vec![Vec::new(); sets], entries: vec![Vec::new(); sets], row: 0 }
    }

    /// Adds to an entry of the current row. The row's rate is applied when it ends.
    #[inline]
    pub fn add(&mut self, column: usize, product: &Product) {
        self.add_scaled(column, product, 1.0);
    }

    #[inline]
    pub fn add_scaled(&mut self, column: usize, product: &Product, scale: f64) {
        for &(variables, coefficient) in &product.terms[..product.count] {
            let row = &mut self.current_row[variables];
            if row.is_empty() {
                row.resize(self.rates.len(), 0.0);
            }
            row[column] += coefficient * scale;
        }
    }

    pub fn end_row(&mut self) {
        for (row, entries) in self.current_row.iter_mut().zip(&mut self.entries) {
            for (column, value) in row.iter_mut().enumerate().filter(|(_, value)| **value != 0.0) {
                let value = std::mem::take(value) * self.rates[self.row];
                entries.push(Entry { row: self.row as u32, column: column as u32, value });
            }
        }
        self.row += 1;
    }

    pub fn finish(self) -> Family {
        let terms = self.entries.into_iter().enumerate().map(|(variables, entries)| Term { variables, entries });
        Family {
            tolerance: RELATIVE_TOLERANCE * self.rates.iter().copied().fold(0.0, f64::max),
            rates: self.rates,
            terms: terms.filter(|term| !term.entries.is_empty()).collect(),
        }
    }
}
