# Arguments as the keys of a study. R's objects become JSON here; the command knows what each key takes.

# What messages call an object that stands in for the file of this key.
label_of <- function(key) {
  catalogue()$label[match(key, catalogue()$key)]
}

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

is_text <- function(value) {
  is.character(value) && length(value) == 1 && !inherits(value, "json")
}

# The study lies in another folder, and its paths start there.
absolute <- function(path) {
  folder <- normalizePath(dirname(path.expand(path)), winslash = "/", mustWork = FALSE)
  if (!grepl("^([A-Za-z]:)?[/\\\\]", folder)) folder <- file.path(getwd(), folder)
  paste(as_utf8(folder), as_utf8(basename(path)), sep = "/")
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
  } else if (key %in% keys_of_kind("table")) {
    hold(label_of(key), scratch, function(file) write_table(value, file, key))
  } else if (identical(class(value), "list") && any(c("links", "variables") %in% names(value))) {
    as_plain(value, key)
  } else {
    hold(label_of(key), scratch, function(file) write_web(value, file))
  }
}

# From a list or a vector, whose names are the labels. One web may be a list with `web` and keys of its own.
as_webs <- function(webs, scratch) {
  if (!is.character(webs) && !identical(class(webs), "list")) refuse("webs must be a list of webs")
  one <- function(web, label) {
    own <- if (identical(class(web), "list") && "web" %in% names(web)) web else list(web = web)
    if (nzchar(label)) own$label <- label
    as_keys(own, scratch)
  }
  unname(Map(one, webs, if (is.null(names(webs))) rep("", length(webs)) else names(webs)))
}

ws_axis <- function(from, to, count) {
  ends <- list(from, to, count)
  if (!all(vapply(ends, function(end) is.numeric(end) && length(end) == 1 && is.finite(end), logical(1)))) {
    refuse("from, to and count must each be one number")
  }
  paste(vapply(ends, as_text, character(1)), collapse = ":")
}

# Three numbers are the two ends and the count, unless the third can be no count.
are_ends_and_count <- function(numbers) {
  length(numbers) == 3 && numbers[3] == round(numbers[3]) && (numbers[3] >= 2 || numbers[1] == numbers[2])
}

warn_if_like_values <- function(value, key) {
  steps <- diff(value)
  if (all(steps > 0) && (value[3] == 2 || isTRUE(all.equal(steps[[1]], steps[[2]])))) {
    numbers <- paste(as_text(value), collapse = ", ")
    warning(warningCondition(class = "webstab_note", paste0(
      key, " = c(", numbers, ") means ", value[3], " values from ", as_text(value[1]), " to ", as_text(value[2]),
      ". Write ws_axis(", numbers, ") to say so, or I(c(", numbers, ")) for these three values"
    )))
  }
}

# I() marks numbers as values. Two bare ones could be meant as a range, and the command refuses them.
as_axis <- function(value, key) {
  is_marked <- inherits(value, "AsIs")
  if (any(!is.numeric(value), length(value) < 3 - is_marked, anyNA(value))) {
    return(value)
  }
  if (is_marked || !are_ends_and_count(value)) {
    return(list(values = as.vector(value)))
  }
  warn_if_like_values(value, key)
  value
}

# A vector or a data frame, in the form that its kind of option takes.
as_kind <- function(value, key, kind) {
  if (is.data.frame(value)) value <- do.call(Map, c(list(c), unname(lapply(value, as_text))))
  if (kind %in% c("names", "list", "path")) value <- unname(value)
  if (kind %in% "axis") value <- as_axis(value, key)
  if (kind %in% "settings") value <- if (key == "set") Map(as_axis, value, names(value)) else as.list(value)
  value
}

as_value <- function(key, value, scratch) {
  kind <- catalogue()$kind[match(key, catalogue()$key)]
  # An ensemble takes a number under `webs`.
  if (kind %in% "webs" && !is.numeric(value)) {
    return(as_webs(value, scratch))
  }
  # The generators of ensembles take a number under `species`.
  is_count <- is.numeric(value) && is.null(names(value))
  if (kind %in% c("web", if (!is_count) "table", if (is_text(value)) "path")) {
    return(as_source(value, key, scratch))
  }
  value <- as_kind(value, key, kind)
  switch(key,
    read = , shared = as_keys(value, scratch),
    parts = lapply(value, as_keys, scratch),
    as_plain(value, key)
  )
}

as_keys <- function(keys, scratch) {
  keys <- named_only(keys)
  models <- Filter(is_rpath, keys[names(keys) %in% keys_of_kind("web")])
  if (length(models) > 0 && sum(c("a", "b", "webs") %in% names(keys)) > 1) {
    # Both webs of a study are read with one table of groups, so a model is first read alone.
    keys[names(models)] <- Map(ws_web, models, label_of(names(models)))
  } else if (length(models) > 0) {
    keys[["read"]][["ecopath"]] <- as.data.frame(rpath_tables(models[[1]])$model)
  }
  named_only(Map(as_value, names(keys), keys, list(scratch)))
}

# Those for running a study, or for drawing a figure.
as_options <- function(options) {
  options <- named_only(options)
  named_only(Map(as_plain, options, names(options)))
}
