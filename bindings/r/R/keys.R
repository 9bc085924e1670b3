# Arguments as the keys of a study. Only their form is settled here; the command checks their meaning.

# These stand under "read" in a study.
reading_keys <- c(
  "flip", "weights", "flows", "respiration", "ecopath", "catch", "species", "species_sheet", "turnover_column",
  "mass_unit", "split_stages", "relation", "keep", "drop", "drop_unreachable", "largest_component", "format", "network",
  "prey_column", "predator_column", "weight_column", "match_columns", "prey_in", "sheet", "name_column", "mass_column",
  "delimiter", "decimal", "encoding"
)
web_files <- c(web = "the web", a = "web A", b = "web B")
table_files <- c(species = "the species table", ecopath = "the table of groups", catch = "the catch")

# Leaves out what is NULL.
named_only <- function(keys) {
  keys <- Filter(Negate(is.null), keys)
  if (length(keys) == 0) {
    return(stats::setNames(list(), character()))
  }
  if (is.null(names(keys)) || !all(nzchar(names(keys)))) refuse("each option needs its name, as in M = 2")
  if (anyDuplicated(names(keys))) refuse(names(keys)[anyDuplicated(names(keys))], " is given twice")
  keys
}

with_reading_nested <- function(keys) {
  is_for_reading <- names(keys) %in% reading_keys
  read <- c(keys[["read"]], keys[is_for_reading])
  keys <- keys[!is_for_reading]
  keys[["read"]] <- if (length(read) > 0) read
  keys
}

is_text <- function(value) {
  is.character(value) && length(value) == 1 && !inherits(value, "json")
}

# The study lies in another folder, and its paths start there.
absolute <- function(path) {
  folder <- normalizePath(dirname(path.expand(path)), winslash = "/", mustWork = FALSE)
  if (!grepl("^([A-Za-z]:)?[/\\\\]", folder)) folder <- file.path(getwd(), folder)
  paste(as_utf8(folder), as_utf8(basename(path)), sep = "/")
}

as_axis <- function(value, key) {
  if (is.numeric(value) && length(value) == 3) {
    return(paste(as_text(value), collapse = ":"))
  }
  if (length(value) != 1) refuse(key, " must be one value, or c(low, high, count)")
  as_plain(value, key)
}

as_links <- function(value) {
  if (length(dim(value)) == 2) {
    value <- do.call(Map, c(list(c), unname(lapply(as.data.frame(value), as_text))))
  }
  unname(lapply(if (is.list(value)) value else list(value), function(link) I(as_text(link))))
}

as_plain <- function(value, key) {
  if (is.list(value)) {
    return(lapply(value, as_plain, key))
  }
  if (anyNA(value) || any(is.infinite(value))) refuse(key, " must not be missing or infinite")
  if (is.character(value)) value[] <- as_utf8(value)
  if (!is.numeric(value)) {
    return(value)
  }
  if (is.matrix(value)) {
    return(unname(lapply(asplit(value, 1), function(row) as_plain(as.vector(row), key))))
  }
  # jsonlite would round to 15 digits.
  numbers <- lapply(as_text(value), structure, class = "json")
  if (length(value) == 1 && !inherits(value, "AsIs")) numbers[[1]] else numbers
}

# Gives an object a file in the scratch folder, and returns the name of that.
hold <- function(name, scratch, write) {
  taken <- sum(startsWith(list.files(scratch), name))
  if (taken > 0) name <- paste(name, taken + 1)
  write(file.path(scratch, name))
  name
}

as_source <- function(value, key, scratch) {
  if (is_text(value)) {
    is_generator <- grepl("^[A-Za-z]{2,}:", value) || (key == "pool" && !file.exists(value))
    if (is_generator) value else absolute(value)
  } else if (inherits(value, "webstab_web")) {
    attr(value, "json")
  } else if (key %in% names(table_files)) {
    hold(table_files[[key]], scratch, function(file) write_table(value, file, key))
  } else if (identical(class(value), "list") && any(c("links", "variables") %in% names(value))) {
    as_plain(value, key)
  } else {
    hold(web_files[[key]], scratch, function(file) write_web(value, file))
  }
}

as_value <- function(key, value, scratch) {
  is_path <- key %in% c("file", "pool", "sequence") && is_text(value)
  is_table <- key %in% names(table_files) && !(is.numeric(value) && is.null(names(value)))
  if (key %in% names(web_files) || is_table || is_path) {
    return(as_source(value, key, scratch))
  }
  switch(if (endsWith(key, "_column")) "sheet" else key,
    S = , F = , M = , predator_exponent = , switching = , mortality_share = , connectance = as_axis(value, key),
    remove_species = , drop = , keep = , relation = , draw = , along = , require = , exclude = I(as_text(value)),
    add_link = , remove_link = , sequence = as_links(value),
    press = , only = , sheet = , species_sheet = , network = as_text(value),
    via = as_plain(if (is.numeric(value) && is.null(dim(value))) list(value) else value, key),
    set = Map(as_axis, value, names(value)),
    read = , shared = as_keys(value, scratch),
    parts = lapply(value, as_keys, scratch),
    as_plain(value, key)
  )
}

as_keys <- function(keys, scratch) {
  keys <- named_only(keys)
  models <- Filter(function(web) inherits(web, "Rpath.params"), keys[names(keys) %in% names(web_files)])
  if (length(models) > 0 && !is.null(keys[["a"]]) && !is.null(keys[["b"]])) {
    # Both webs of a study are read with one table of groups, so a model is first read alone.
    keys[names(models)] <- Map(ws_web, models, web_files[names(models)])
  } else if (length(models) > 0) {
    keys[["read"]][["ecopath"]] <- as.data.frame(models[[1]]$model)
  }
  named_only(Map(as_value, names(keys), keys, list(scratch)))
}
