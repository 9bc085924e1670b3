# Finds and runs the webstab command. Its notes become warnings, and its errors stay errors, in the same words.

refuse <- function(...) {
  stop(errorCondition(paste0(...), class = "webstab_error"))
}

find_command <- function() {
  wanted <- getOption("webstab.command", "webstab")
  found <- unname(Sys.which(path.expand(wanted)))
  if (!nzchar(found)) {
    refuse(
      "the command \"", wanted, "\" was not found. To install it, run one of these in a shell:\n",
      "  cargo install --locked --path .    (in a copy of webstab's source; needs Rust)\n",
      "  pip install webstab-*.whl          (its Python wheel; needs no Rust)\n",
      "If it is installed but not on R's PATH, set options(webstab.command = \"/path/to/webstab\")."
    )
  }
  found
}

# Calls `work` with a folder that is gone afterwards.
in_scratch <- function(work) {
  scratch <- tempfile("webstab")
  dir.create(scratch)
  on.exit(unlink(scratch, recursive = TRUE))
  work(normalizePath(scratch, winslash = "/"))
}

# `no_title = TRUE` becomes --no-title, and `width = 85` becomes --width=85.
as_flags <- function(options) {
  flag <- function(key, value) {
    name <- paste0("--", gsub("_", "-", key, fixed = TRUE))
    if (length(value) != 1 || is.list(value) || is.na(value)) refuse(key, " must be one value")
    if (is.logical(value)) name[value] else paste0(name, "=", as_text(value))
  }
  options <- named_only(options)
  as.character(unlist(Map(flag, names(options), options)))
}

# Returns the lines that the command printed.
run_command <- function(arguments, scratch) {
  command <- find_command()
  streams <- file.path(scratch, c("stdout", "stderr"))
  arguments <- as_utf8(arguments)
  # R would turn letters that its locale lacks into escapes, and the command takes UTF-8 in any locale.
  if (.Platform$OS.type == "unix") Encoding(arguments) <- "unknown"
  status <- system2(command, shQuote(arguments), stdout = streams[1], stderr = streams[2])
  without_scratch <- function(stream) {
    lines <- readLines(stream, encoding = "UTF-8", warn = FALSE)
    for (place in paste0(as_utf8(scratch), c("/study.json: ", "/"))) lines <- gsub(place, "", lines, fixed = TRUE)
    lines
  }
  told <- without_scratch(streams[2])
  is_note <- startsWith(told, "note: ")
  for (note in substring(told[is_note], nchar("note: ") + 1)) warning(warningCondition(note, class = "webstab_note"))
  if (status != 0) {
    cause <- told[!is_note & nzchar(told) & !startsWith(told, "estimate: ")]
    if (length(cause) == 0) refuse(command, " ended with the status ", status)
    refuse(sub("^error: ", "", paste(cause, collapse = "\n")))
  }
  without_scratch(streams[1])
}
