//! A whole figure: charts in rows and columns under a title, or several figures as lettered panels.

use serde::{Deserialize, Serialize};

use super::chart::Chart;
use super::key::Key;
use crate::error::{Result, require};

/// As many as there are letters.
const MOST_PANELS: usize = 26;
/// So many panels with shared axes fit across a page.
const MOST_SHARED_COLUMNS: usize = 5;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Heading {
    pub letter: String,
    pub title: String,
    pub caption: String,
    /// The user's. It takes the title's place, and stays where titles are left out.
    #[serde(default)]
    pub label: String,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(in crate::figure::draw) struct Grid {
    /// Each group starts a new row.
    pub groups: Vec<Vec<Chart>>,
    pub columns: usize,
    /// Whether a narrow page may not take fewer columns.
    pub keeps_columns: bool,
    /// Whether the charts share their scales, so that only the outer axes need texts.
    pub shares_axes: bool,
    pub key: Key,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(in crate::figure::draw) enum Body {
    Charts(Grid),
    /// Figures of which some have several charts.
    Sheets {
        sheets: Vec<Sheet>,
        columns: usize,
        /// Otherwise they stand in one column on a page of a given size.
        keeps_columns: bool,
    },
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(in crate::figure::draw) struct Sheet {
    pub heading: Heading,
    pub body: Body,
}

impl Sheet {
    /// Its one chart, with the heading and the key.
    fn as_chart(&self) -> Option<Chart> {
        let Body::Charts(Grid { groups, key, .. }) = &self.body else { return None };
        let [group] = &groups[..] else { return None };
        let [chart] = &group[..] else { return None };
        let mut chart = Chart { heading: self.heading.clone(), ..chart.clone() };
        chart.key.absorb(key.clone());
        Some(chart)
    }

    /// The key that speaks for the whole sheet, if one does.
    fn whole_key(&mut self) -> Option<&mut Key> {
        let Body::Charts(Grid { groups, key, .. }) = &mut self.body else { return None };
        let mut keys = groups.iter_mut().flatten().map(|chart| &mut chart.key).chain([key]);
        let only = keys.find(|key| **key != Key::default())?;
        keys.all(|key| *key == Key::default()).then_some(only)
    }
}

/// A drawing of a result, with a title and a caption. The functions of [`figure`](crate::figure) make one.
#[derive(Debug, Clone)]
pub struct Figure {
    pub(in crate::figure::draw) sheet: Sheet,
}

impl Figure {
    fn of(body: Body) -> Self {
        Self { sheet: Sheet { heading: Heading::default(), body } }
    }

    pub(crate) fn single(chart: Chart) -> Self {
        Self::grid(vec![chart], 1)
    }

    /// Side by side, where there is room.
    pub(crate) fn row(charts: Vec<Chart>) -> Self {
        let columns = charts.len();
        Self::grid(charts, columns)
    }

    pub(crate) fn grid(charts: Vec<Chart>, columns: usize) -> Self {
        Self::groups(vec![charts], columns)
    }

    /// Each group starts a new row.
    pub(crate) fn groups(groups: Vec<Vec<Chart>>, columns: usize) -> Self {
        let columns = columns.max(1);
        Self::of(Body::Charts(Grid { groups, columns, keeps_columns: false, shares_axes: false, key: Key::default() }))
    }

    /// Whole figures in columns, without letters.
    pub(crate) fn beside(figures: Vec<Self>, columns: usize) -> Self {
        Self::of_sheets(figures.into_iter().map(|figure| figure.sheet).collect(), columns, false)
    }

    fn of_sheets(mut sheets: Vec<Sheet>, columns: usize, keeps_columns: bool) -> Self {
        keep_last_of_like_keys(sheets.iter_mut().filter_map(Sheet::whole_key).collect());
        Self::of(Body::Sheets { sheets, columns, keeps_columns })
    }

    fn with_grid(mut self, change: impl FnOnce(&mut Grid)) -> Self {
        if let Body::Charts(grid) = &mut self.sheet.body {
            change(grid);
        }
        self
    }

    /// Gathers the charts' keys into one.
    pub(crate) fn with_shared_key(self) -> Self {
        self.with_grid(|Grid { groups, key, .. }| {
            groups.iter_mut().flatten().for_each(|chart| key.absorb(std::mem::take(&mut chart.key)));
        })
    }

    /// Letters only the outer axes.
    pub(crate) fn with_shared_axes(self) -> Self {
        self.with_grid(|grid| grid.shares_axes = true)
    }

    /// Several figures as the panels a, b, c and so on of one, with one key and one set of axes where they
    /// share those.
    ///
    /// Without a number of columns, the width decides. It is an error to give no figure, over 26, or no column.
    pub fn panels(figures: impl IntoIterator<Item = Self>, columns: Option<usize>) -> Result<Self> {
        Self::lettered(figures.into_iter().map(|figure| figure.sheet).collect(), columns)
    }

    fn lettered(mut sheets: Vec<Sheet>, columns: Option<usize>) -> Result<Self> {
        let count = sheets.len();
        require!((1..=MOST_PANELS).contains(&count), "a figure takes 1 to {MOST_PANELS} panels, not {count}");
        require!(columns != Some(0), "a figure needs at least one column");
        sheets.iter_mut().zip('a'..).for_each(|(sheet, letter)| sheet.heading.letter = letter.into());
        let Some(mut charts) = sheets.iter().map(Sheet::as_chart).collect::<Option<Vec<Chart>>>() else {
            return Ok(Self::of_sheets(sheets, columns.unwrap_or(1).min(count), true));
        };
        // Plots of numbers take one size, so that their axes line up.
        let is_plain = |chart: &&mut Chart| chart.network().is_none() && chart.y.names().is_empty();
        let mut plain: Vec<&mut Chart> = charts.iter_mut().filter(is_plain).collect();
        let size = [0, 1].map(|k| plain.iter().map(|chart| chart.size[k]).sum::<f64>() / plain.len() as f64);
        plain.iter_mut().for_each(|chart| chart.size = size);
        let is_shared = charts.iter().all(|chart| charts.iter().all(|other| chart.key.goes_with(&other.key)));
        if !is_shared {
            keep_last_of_like_keys(charts.iter_mut().map(|chart| &mut chart.key).collect());
        }
        let has_one_pair_of_axes = charts.iter().all(|chart| {
            chart.network().is_none() && !chart.x.is_hidden() && chart.x == charts[0].x && chart.y == charts[0].y
        });
        if has_one_pair_of_axes && count >= MOST_SHARED_COLUMNS {
            charts.iter_mut().for_each(|chart| chart.size = chart.size.map(|length| 0.6 * length));
        }
        let usual = match count {
            ..=3 => count,
            MOST_SHARED_COLUMNS.. if has_one_pair_of_axes => count.div_ceil(count.div_ceil(MOST_SHARED_COLUMNS)),
            _ => (count as f64).sqrt().ceil() as usize,
        };
        let figure = Self::grid(charts, columns.unwrap_or(usual).min(count))
            .with_grid(|grid| (grid.keeps_columns, grid.shares_axes) = (columns.is_some(), has_one_pair_of_axes));
        Ok(if is_shared { figure.with_shared_key() } else { figure })
    }

    /// Replaces the title. An empty one takes no room.
    pub fn titled(mut self, title: impl Into<String>) -> Self {
        self.sheet.heading.title = title.into();
        self.sheet.heading.label.clear();
        self
    }

    /// Gives it a short label in place of its title. A style without titles keeps that.
    pub fn labelled(mut self, label: impl Into<String>) -> Self {
        self.sheet.heading.label = label.into();
        self
    }

    /// Replaces the line under the title, which tells the settings.
    pub fn captioned(mut self, caption: impl Into<String>) -> Self {
        self.sheet.heading.caption = caption.into();
        self
    }

    /// The title and the caption in one line.
    #[cfg(feature = "cli")]
    pub(crate) fn in_words(&self) -> String {
        let Heading { title, caption, .. } = &self.sheet.heading;
        crate::text::shortened(&crate::figure::caption(&[title, caption]), 1000)
    }
}

fn keep_last_of_like_keys(mut keys: Vec<&mut Key>) {
    for index in 0..keys.len() {
        if keys[index + 1..].contains(&keys[index]) {
            *keys[index] = Key::default();
        }
    }
}
