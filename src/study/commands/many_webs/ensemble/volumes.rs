//! Each web's stable volume, as two more columns of its row.

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::model::{Axes, Model, ModelOptions};
use crate::numerics::{Engine, StableVolume, VolumeOptions};
use crate::statistics::Moments;
use crate::study::answer::Answer;
use crate::study::runner::rows::{Heading, Output, Rows, Table};
use crate::web::Web;

const FILE: &str = "webs.csv";

/// They are blank in a row without a web.
#[derive(Default, Serialize, Deserialize)]
struct VolumeCells {
    stable_volume: Option<f64>,
    stable_volume_error: Option<f64>,
}

#[derive(Default, Serialize)]
struct WholeRow<Row> {
    #[serde(flatten)]
    row: Row,
    #[serde(flatten)]
    volume: Option<VolumeCells>,
}

/// How the volumes are measured.
#[derive(Clone, Copy)]
pub(super) struct Measuring {
    pub axes: Axes,
    pub model: ModelOptions,
    pub volume: VolumeOptions,
    pub engine: Engine,
}

/// Writes the table of webs, with their volumes if those are wanted.
#[derive(Clone, Copy)]
pub(super) struct WebTable {
    pub measuring: Option<Measuring>,
}

#[derive(Serialize)]
struct MeanResult {
    mean_stable_volume: Option<f64>,
    mean_stable_volume_error: Option<f64>,
}

impl WebTable {
    pub fn heading<Row: Default + Serialize>(&self, row: Row) -> Result<Heading> {
        Table::new(FILE).heading_like(&WholeRow { row, volume: self.measuring.map(|_| VolumeCells::default()) })
    }

    pub fn write<Row: Default + Serialize>(&self, row: Row, web: Option<&Web>, output: &mut Output) -> Result<()> {
        let cells = |Measuring { axes, model, volume, engine }: Measuring| -> Result<VolumeCells> {
            let measure = |web: &Web| StableVolume::compute(&Model::new(web, &model)?, &axes, &volume, engine, &());
            let found = web.map(measure).transpose()?;
            Ok(VolumeCells {
                stable_volume: found.map(|one| one.share),
                stable_volume_error: found.map(|one| one.error),
            })
        };
        let volume = self.measuring.map(cells).transpose()?;
        output.row(&Table::new(FILE), &WholeRow { row, volume })
    }

    /// Adds the mean over all webs.
    pub fn report(&self, rows: &Rows, answer: &mut Answer) -> Result<()> {
        if self.measuring.is_none() {
            return Ok(());
        }
        let mut all = Moments::default();
        rows.each(&Table::new(FILE), |_, cells: VolumeCells| {
            all.extend(cells.stable_volume);
            Ok(())
        })?;
        answer.say(format!("mean stable volume = {}", all.describe()));
        answer.put(&MeanResult { mean_stable_volume: all.mean(), mean_stable_volume_error: all.standard_error() })
    }
}
