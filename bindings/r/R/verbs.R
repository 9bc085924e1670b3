# The commands as functions.

# `give_study` gets the scratch folder, and returns the keys of a study or its path.
perform <- function(give_study, options) {
  in_scratch(function(scratch) {
    options <- named_only(options)
    options[["out"]] <- if (is.null(options[["out"]])) file.path(scratch, "out") else path.expand(options[["out"]])
    reply <- call_command(list(task = "run", study = give_study(scratch), options = as_options(options)), scratch)
    read_result(options[["out"]], reply$lines, reply$value)
  })
}

ask <- function(command, keys) {
  keys <- named_only(keys)
  is_running <- names(keys) %in% catalogue()$key[catalogue()$is_for_running]
  perform(function(scratch) as_keys(c(list(command = command), keys[!is_running]), scratch), keys[is_running])
}

# The arguments of a command's function. Those that are written as seq() are values, even if there are three.
given_to <- function(frame, command, call) {
  given <- mget(keywords[[command]], frame)
  for (key in intersect(keys_of_kind("axis"), intersect(names(call), names(given)))) {
    is_sequence <- is.call(call[[key]]) && deparse(call[[key]][[1]])[1] %in% c("seq", "seq.int", "base::seq")
    if (is_sequence) given[[key]] <- I(given[[key]])
  }
  given
}

# Arguments without a name are further webs.
with_further_webs <- function(rest) {
  is_web <- if (is.null(names(rest))) rep(TRUE, length(rest)) else !nzchar(names(rest))
  c(if (any(is_web)) list(webs = unname(rest[is_web])), rest[!is_web])
}

# A command's function. Its keywords are arguments, so that an editor can complete them. They come after the dots, where
# R takes no part of a name for the whole.
verb <- function(command, first = "web") {
  keys <- keywords[[command]]
  defaults <- stats::setNames(vector("list", length(keys)), keys)
  further <- if (command == "compare") quote(with_further_webs(list(...))) else quote(list(...))
  body <- bquote({
    given <- given_to(environment(), .(command), match.call())
    ask(.(command), c(given, .(further)))
  })
  as.function(c(defaults[first], formals(function(...) NULL), defaults[setdiff(keys, first)], body), topenv())
}

ws_profile <- verb("profile")
ws_compare <- verb("compare", c("a", "b"))
ws_links <- verb("links", c("a", "b"))
ws_enrich <- verb("enrich")
ws_path <- verb("path")
ws_describe <- verb("describe")
ws_eigen <- verb("eigen")
ws_slice <- verb("slice")
ws_keystones <- verb("keystones")
ws_impact <- verb("impact")
ws_simulate <- verb("simulate")
ws_random <- verb("random")
ws_ensemble <- verb("ensemble", "pool")
ws_sheet <- verb("sheet", "families")
ws_pool <- verb("pool", "pool")
ws_fixed_points <- verb("fixed-points", "model")
ws_branch <- verb("branch", "model")
ws_survey <- verb("survey", character())
ws_press <- verb("press")
ws_assemble <- verb("assemble", character())
ws_robustness <- verb("robustness")
ws_persistence <- verb("persistence")
ws_life_stages <- verb("life-stages", character())
ws_predict <- verb("predict", character())

ws_load <- function(folder) {
  if (!is_text(folder)) refuse("folder must be one path")
  file <- absolute(if (dir.exists(folder)) file.path(folder, "result.json") else folder)
  reply <- in_scratch(function(scratch) call_command(list(task = "load", file = file), scratch))
  read_result(dirname(file), reply$lines, reply$value, basename(file))
}

ws_run <- function(study, ...) {
  give_study <- function(scratch) {
    if (inherits(study, "webstab_result")) {
      return(structure(attr(study, "json"), class = "json"))
    }
    if (is_text(study)) {
      return(absolute(study))
    }
    if (!is.list(study)) refuse("a study is a list, a path or a result, not this ", class(study)[1])
    as_keys(study, scratch)
  }
  perform(give_study, list(...))
}
