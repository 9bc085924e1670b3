# The commands as functions.

# These say how a study is run, and are no part of it.
running_keys <- c("out", "no_figures", "restart", "threads")

# `write_study` gets the scratch folder, and returns the path of a study.
perform <- function(write_study, options) {
  in_scratch(function(scratch) {
    options <- named_only(options)
    options[["out"]] <- if (is.null(options[["out"]])) file.path(scratch, "out") else path.expand(options[["out"]])
    printed <- run_command(c("run", write_study(scratch), as_flags(options)), scratch)
    read_result(options[["out"]], printed[!startsWith(printed, "wrote ")])
  })
}

write_keys <- function(keys, scratch) {
  file <- file.path(scratch, "study.json")
  write_json(as_keys(keys, scratch), file)
  file
}

ask <- function(command, keys) {
  keys <- named_only(keys)
  is_running <- names(keys) %in% running_keys
  study <- with_reading_nested(c(list(command = command), keys[!is_running]))
  perform(function(scratch) write_keys(study, scratch), keys[is_running])
}

ws_profile <- function(web = NULL, ...) ask("profile", list(web = web, ...))

ws_eigen <- function(web, ...) ask("eigen", list(web = web, ...))

ws_describe <- function(web, ...) ask("describe", list(web = web, ...))

ws_slice <- function(web, ...) ask("slice", list(web = web, ...))

ws_path <- function(web, ...) ask("path", list(web = web, ...))

ws_compare <- function(a, b = NULL, ...) ask("compare", list(a = a, b = b, ...))

ws_links <- function(a, b = NULL, ...) ask("links", list(a = a, b = b, ...))

ws_keystones <- function(web, ...) ask("keystones", list(web = web, ...))

ws_impact <- function(web, ...) ask("impact", list(web = web, ...))

ws_run <- function(study, ...) {
  write_study <- function(scratch) {
    if (inherits(study, "webstab_result")) {
      write_text(attr(study, "json"), file.path(scratch, "study.json"))
      return(file.path(scratch, "study.json"))
    }
    if (is_text(study)) {
      return(absolute(study))
    }
    if (!is.list(study)) refuse("a study is a list, a path or a result, not this ", class(study)[1])
    write_keys(study, scratch)
  }
  perform(write_study, list(...))
}
