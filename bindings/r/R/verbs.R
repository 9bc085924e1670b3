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

ws_profile <- function(web = NULL, ...) ask("profile", list(web = web, ...))

ws_eigen <- function(web, ...) ask("eigen", list(web = web, ...))

ws_describe <- function(web, ...) ask("describe", list(web = web, ...))

ws_slice <- function(web, ...) ask("slice", list(web = web, ...))

ws_enrich <- function(web, ...) ask("enrich", list(web = web, ...))

ws_path <- function(web, ...) ask("path", list(web = web, ...))

# Arguments without a name are further webs.
ws_compare <- function(a = NULL, b = NULL, ...) {
  rest <- list(...)
  is_web <- if (is.null(names(rest))) rep(TRUE, length(rest)) else !nzchar(names(rest))
  ask("compare", c(list(a = a, b = b), if (any(is_web)) list(webs = unname(rest[is_web])), rest[!is_web]))
}

ws_links <- function(a, b = NULL, ...) ask("links", list(a = a, b = b, ...))

ws_keystones <- function(web, ...) ask("keystones", list(web = web, ...))

ws_impact <- function(web, ...) ask("impact", list(web = web, ...))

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
