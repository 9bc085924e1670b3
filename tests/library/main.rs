//! The library as another program sees it: through its public items alone.

mod analyses;
mod examples;
mod reading;
mod webs;

#[expect(dead_code, reason = "its `main` writes into the checkout")]
#[path = "../../examples/enrichment_path.rs"]
mod enrichment_path;
#[expect(dead_code, reason = "its `main` writes into the checkout")]
#[path = "../../examples/link_by_link.rs"]
mod link_by_link;
#[expect(dead_code, reason = "its `main` writes into the checkout")]
#[path = "../../examples/profile_figure.rs"]
mod profile_figure;
