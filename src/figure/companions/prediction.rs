//! P against each measure of a larger disturbance.

use crate::companions::experiments::summary::prediction::{Predicted, Prediction, PredictionRow};
use crate::figure::panels::{self, Panel, Plot};
use crate::figure::{Figure, settings};
use crate::model::Axes;

const MAX_SCATTER_WEBS: usize = 5000;

pub(crate) fn figure(predictions: &[Prediction], webs: &[PredictionRow], axes: &Axes) -> Figure {
    let panel = |prediction: &Prediction| {
        let measure = prediction.measure;
        let marks = webs.iter().filter_map(|web| Some([web.proportion_stable, measure.of(web)?]));
        let plot = Plot::Scatter(vec![(String::new(), marks.take(MAX_SCATTER_WEBS).collect())]);
        Panel::new(&prediction.estimate(), ["proportion stable P", measure.label()], plot)
            .logarithmic([false, measure == Predicted::Resistance])
    };
    let caption =
        format!("{} niche webs; R50 deletes the most linked first; P over {}", webs.len(), settings(axes, &[]));
    panels::figure(&predictions.iter().map(panel).collect::<Vec<_>>(), predictions.len())
        .titled("Does local stability predict the rest?")
        .captioned(caption)
}
