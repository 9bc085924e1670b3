# A folder of results as a list.

# An apostrophe before a name keeps spreadsheets from taking it for a formula, a total or a gap.
unshielded <- function(cells, species) {
  rest <- substring(cells, 2)
  is_name <- rest %in% species & !cells %in% species
  is_shielded <- startsWith(cells, "'") & (is_name | grepl("^'*\\s*[-=+@#%]", rest))
  cells[is_shielded] <- rest[is_shielded]
  cells
}

read_table <- function(file, species) {
  table <- utils::read.csv(
    file,
    colClasses = "character", check.names = FALSE, encoding = "UTF-8", na.strings = character(), header = FALSE
  )
  headings <- unshielded(as.character(table[1, ]), species)
  is_square <- grepl(" \\ ", headings[1], fixed = TRUE)
  has_points <- basename(file) %in% paste0(c("profile", "compare", "slice", "curves", "path", "surface"), ".csv")
  is_enriched <- basename(file) %in% c("events.csv", "enrichment.csv", "biomass.csv", "starts.csv")
  verdicts <- "^(stable|inferred|boundary|follows_loss)(_a|_b)?$"
  truths <- if (has_points || is_enriched) verdicts else "^(collapsed|holds|finding)$"
  of_names <- c("name", "prey", "predator", "starved", "overdrawn", if (is_enriched) "species")
  column <- function(place) {
    cells <- table[[place]][-1]
    holds_names <- if (is_square) place == 1 else headings[place] %in% of_names
    if (holds_names && !(basename(file) == "species.csv" && headings[place] == "prey")) {
      return(unshielded(cells, species))
    }
    values <- utils::type.convert(cells, na.strings = "", as.is = TRUE, numerals = "allow.loss")
    if (!is_square && grepl(truths, headings[place])) values == 1 else values
  }
  list2DF(stats::setNames(lapply(seq_along(headings), column), headings))
}

# A grid's table has its coordinates first, with the last changing fastest.
with_grid <- function(result, table, suffixes) {
  axes <- lapply(table[seq_len(match(paste0("stable", suffixes[1]), names(table)) - 1)], unique)
  result$axes <- axes
  for (key in paste0("stable", suffixes)) {
    result[[sub("stable", "stable_count", key)]] <- result[[key]]
    result[[key]] <- aperm(array(table[[key]], rev(lengths(axes, FALSE)), rev(lapply(axes, signif, 6))))
  }
  result
}

with_arrays <- function(result) {
  by_species <- c("turnover", "sensitivity", "influence", "total_impact", "total_response")
  for (key in intersect(by_species, names(result))) names(result[[key]]) <- result[["names"]]
  by_pair <- c("jacobian", "impact", "sign_certainty", "share_positive", "share_negative")
  for (key in intersect(by_pair, names(result))) dimnames(result[[key]]) <- rep(list(result[["names"]]), 2)
  switch(result$study$command,
    eigen = replace(result, "eigenvalues", list(drop(result$eigenvalues %*% c(1, 1i)))),
    profile = with_grid(result, result$tables$profile, ""),
    compare = if (is.null(result$tables$compare)) result else with_grid(result, result$tables$compare, c("_a", "_b")),
    result
  )
}

species_in <- function(study) {
  webs <- Filter(is.list, study[names(study) %in% keys_of_kind("web")])
  c(unlist(lapply(webs, function(web) web$species$name)), unlist(lapply(study$parts, species_in)))
}

classes_of <- function(command) {
  c(paste0("webstab_", gsub("-", "_", command)), "webstab_result")
}

read_result <- function(folder, account, notes, file = "result.json") {
  json <- read_text(file.path(folder, file))
  result <- jsonlite::parse_json(json, simplifyVector = TRUE)
  result$notes <- as.character(notes)
  command <- result$study$command
  files <- as.character(result$files)
  # What `convert` lists is a file of the user's, and no table.
  files <- files[command != "convert"]
  is_there <- file.exists(file.path(folder, files))
  lost <- files[!is_there & endsWith(files, ".csv")]
  if (length(lost) > 0) refuse(file.path(folder, file), " lists the table ", lost[1], ", which is not beside it")
  files <- files[is_there]
  read_all <- function(ending, read, ...) {
    chosen <- files[endsWith(files, ending)]
    stats::setNames(lapply(file.path(folder, chosen), read, ...), substring(chosen, 1, nchar(chosen) - nchar(ending)))
  }
  result$tables <- read_all(".csv", read_table, species_in(result$study))
  structure(
    if (command %in% c("eigen", "profile", "compare", "impact")) with_arrays(result) else result,
    account = account, json = json, pictures = read_all(".png", read_bytes),
    class = classes_of(command)
  )
}

# Without a name, the first.
choose_one <- function(items, name, kind) {
  if (length(items) == 0) refuse("the result has no ", kind)
  if (!is.null(name) && !isTRUE(name %in% names(items))) {
    refuse("the result has no ", kind, " \"", name[1], "\"; it has ", paste(names(items), collapse = ", "))
  }
  items[[if (is.null(name)) 1 else name]]
}

print.webstab_result <- function(x, ...) {
  writeLines(attr(x, "account"))
  invisible(x)
}

as.data.frame.webstab_result <- function(x, ..., table = NULL) {
  if (is.null(table) && x$study$command %in% names(x$tables)) table <- x$study$command
  choose_one(x$tables, table, "table")
}

# The tables under each other, with their names in the column `key`. One that lacks a column has blanks there.
stacked <- function(key, parts, first = character()) {
  # A batch within a batch has this column already.
  parts <- lapply(parts, function(part) stats::setNames(part, sub(paste0("^", key, "$"), "part_within", names(part))))
  headings <- unique(c(key, first, unlist(lapply(parts, names))))
  widened <- function(part, name) {
    part[setdiff(headings, names(part))] <- list(rep(NA, nrow(part)))
    part[[key]] <- rep(name, nrow(part))
    part[headings]
  }
  do.call(rbind, unname(Map(widened, parts, names(parts))))
}

as.data.frame.webstab_keystones <- function(x, ..., table = NULL) {
  if (!is.null(table)) {
    return(NextMethod())
  }
  edits <- c(species = "remove_species", links = "remove_link", additions = "add_link")
  edits <- edits[names(edits) %in% names(x$tables)]
  stacked("edit", stats::setNames(x$tables[names(edits)], edits), c("name", names(x$tables$links)))
}

as.data.frame.webstab_compare <- function(x, ..., table = NULL) {
  summaries <- intersect(c("webs", "nulls"), names(x$tables))
  if (is.null(table) && length(summaries) > 0) x$tables[[summaries]] else NextMethod()
}

as.data.frame.webstab_batch <- function(x, ..., table = NULL) {
  part_of <- function(name) {
    part <- x$parts[[name]]
    part$study <- x$study$parts[[name]]
    own <- startsWith(as.character(names(x$tables)), paste0(name, "/"))
    part$tables <- stats::setNames(x$tables[own], substring(names(x$tables)[own], nchar(name) + 2))
    structure(part, class = classes_of(part$study$command))
  }
  parts <- Filter(function(part) length(part$tables) > 0, Map(part_of, names(x$parts)))
  if (is.null(table) && length(parts) > 0) stacked("part", lapply(parts, as.data.frame)) else NextMethod()
}

as.data.frame.webstab_impact <- function(x, ..., table = NULL) {
  if (!is.null(table)) {
    return(NextMethod())
  }
  count <- length(x$names)
  data.frame(
    affected = rep(x$names, each = count), pushed = rep(x$names, count),
    impact = as.vector(t(x$impact)), sign_certainty = as.vector(t(x$sign_certainty))
  )
}
