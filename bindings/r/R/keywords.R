# Each command's keywords, for editors to complete. bindings/keywords.py writes this file.

reading_keywords <- c(
  "flip", "species", "ecopath", "format", "encoding", "delimiter", "decimal", "sheet", "network", "prey_column",
  "predator_column", "weight_column", "match_columns", "weights", "drop", "drop_unreachable", "largest_component",
  "prey_in", "relation", "keep", "split_stages", "mass_unit", "name_column", "mass_column", "turnover_column",
  "biomass_column", "species_sheet", "flows", "respiration", "catch"
)

running_keywords <- c(
  "out", "width", "index", "threads", "no_figures", "engine", "seed", "restart", "height", "font_size", "font",
  "dpi", "no_title", "palette", "rising_f", "title", "pdf"
)

keywords <- list(
  `profile` = c(
    "S", "F", "M", "mortality_share", "remove_species", "view", "viewpoint", "quote_p", "draw", "predator_exponent",
    "switching", "set", "size_span", "keep_self_links", "web", "label", "add_link", "remove_link", "starved",
    "search", "volume_error", "weight_spread", "turnover_spread", "exponent_spread", "draws", reading_keywords,
    running_keywords
  ),
  `eigen` = c(
    "S", "F", "M", "mortality_share", "remove_species", "predator_exponent", "switching", "set", "size_span",
    "keep_self_links", "web", "label", "add_link", "remove_link", "starved", reading_keywords, running_keywords
  ),
  `describe` = c(
    "remove_species", "keep_self_links", "web", "label", "add_link", "remove_link", "starved", "layout",
    reading_keywords, running_keywords
  ),
  `slice` = c(
    "S", "F", "M", "mortality_share", "remove_species", "draw", "predator_exponent", "switching", "set", "size_span",
    "keep_self_links", "web", "label", "add_link", "remove_link", "starved", "search", "colour", "curves",
    reading_keywords, running_keywords
  ),
  `enrich` = c(
    "S", "F", "M", "mortality_share", "remove_species", "predator_exponent", "switching", "set", "size_span",
    "keep_self_links", "web", "label", "add_link", "remove_link", "starved", "capacity", "starts", "holling",
    "production", "producer", reading_keywords, running_keywords
  ),
  `path` = c(
    "S", "F", "M", "mortality_share", "remove_species", "predator_exponent", "switching", "set", "size_span",
    "keep_self_links", "web", "label", "add_link", "remove_link", "starved", "search", "holling", "along", "from",
    "via", "to", reading_keywords, running_keywords
  ),
  `compare` = c(
    "S", "F", "M", "mortality_share", "remove_species", "draw", "predator_exponent", "switching", "set", "size_span",
    "keep_self_links", "label", "add_link", "remove_link", "starved", "search", "volume_error", "weight_spread",
    "turnover_spread", "exponent_spread", "draws", "same_turnover", "null", "nulls", "a", "b", "webs",
    reading_keywords, running_keywords
  ),
  `links` = c(
    "S", "F", "M", "mortality_share", "remove_species", "draw", "predator_exponent", "switching", "set", "size_span",
    "keep_self_links", "label", "add_link", "remove_link", "starved", "volume_error", "weight_spread",
    "turnover_spread", "exponent_spread", "draws", "a", "b", "order", "sequence", "orders", "measure",
    reading_keywords, running_keywords
  ),
  `keystones` = c(
    "S", "F", "M", "mortality_share", "remove_species", "predator_exponent", "switching", "set", "size_span",
    "keep_self_links", "web", "label", "add_link", "remove_link", "starved", "volume_error", "weight_spread",
    "turnover_spread", "exponent_spread", "draws", "measure", "removals", "additions", "only", "at", reading_keywords,
    running_keywords
  ),
  `impact` = c(
    "S", "F", "M", "mortality_share", "remove_species", "predator_exponent", "switching", "set", "size_span",
    "keep_self_links", "web", "label", "add_link", "remove_link", "starved", "weight_spread", "turnover_spread",
    "exponent_spread", "draws", "press", reading_keywords, running_keywords
  ),
  `simulate` = c(
    "S", "F", "M", "mortality_share", "remove_species", "predator_exponent", "switching", "set", "size_span",
    "keep_self_links", "web", "label", "add_link", "remove_link", "starved", "capacity", "holling", "production",
    "producer", "time", "samples", "kick", "kicked", "start", reading_keywords, running_keywords
  ),
  `random` = c(
    "remove_species", "size_span", "keep_self_links", "web", "label", "add_link", "remove_link", "starved", "draws",
    "ranges", reading_keywords, running_keywords
  ),
  `ensemble` = c(
    "encoding", "delimiter", "decimal", "sheet", "name_column", "mass_column", "S", "F", "M", "mortality_share",
    "predator_exponent", "switching", "set", "size_span", "keep_self_links", "volume_error", "webs", "ranges", "pool",
    "sizes", "connectance", "model", "require", "exclude", "swap", "background", "backgrounds", "random", "volume",
    running_keywords
  ),
  `sheet` = c(
    "S", "F", "M", "mortality_share", "draw", "predator_exponent", "switching", "set", "size_span", "keep_self_links",
    "families", running_keywords
  ),
  `pool` = c(
    "encoding", "delimiter", "decimal", "sheet", "name_column", "mass_column", "webs", "pool", "model", "beside",
    running_keywords
  ),
  `fixed-points` = c(
    "set", "model", running_keywords
  ),
  `branch` = c(
    "set", "model", "vary", "each", "cycles", "eigenvalues", "folds", running_keywords
  ),
  `survey` = c(
    "along", "type", "productions", "c", "vary_p", "grid", "points", running_keywords
  ),
  `press` = c(
    "remove_species", "web", "label", "add_link", "remove_link", "starved", "webs", "sizes", "connectance",
    "constants", reading_keywords, running_keywords
  ),
  `assemble` = c(
    "webs", "constants", running_keywords
  ),
  `robustness` = c(
    "remove_species", "web", "label", "add_link", "remove_link", "starved", "webs", "constants", reading_keywords,
    running_keywords
  ),
  `persistence` = c(
    "remove_species", "web", "label", "add_link", "remove_link", "starved", "webs", "constants", "preset",
    reading_keywords, running_keywords
  ),
  `life-stages` = c(
    "webs", "constants", "preset", running_keywords
  ),
  `predict` = c(
    "species", "S", "F", "M", "mortality_share", "predator_exponent", "switching", "set", "webs", "connectance",
    running_keywords
  )
)
