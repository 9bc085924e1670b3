# Finds and runs the webstab command. Its notes become warnings, and its errors stay errors.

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

# Gives the command a call as a file, and returns its reply: the `lines` of its account, and a `value`.
call_command <- function(call, scratch) {
  command <- find_command()
  files <- file.path(scratch, c("call.json", "reply.json", "printed"))
  write_json(call, files[1])
  status <- system2(command, shQuote(c("call-from-r", files[1])), stdout = files[3], stderr = files[3])
  if (status != 0 || !file.exists(files[2])) {
    refuse(command, " ended with the status ", status, "; is it as new as this package?\n", read_text(files[3]))
  }
  reply <- jsonlite::parse_json(read_text(files[2]), simplifyVector = TRUE)
  without_scratch <- function(texts) gsub(paste0(as_utf8(scratch), "/"), "", as.character(texts), fixed = TRUE)
  for (note in without_scratch(reply$warnings)) warning(warningCondition(note, class = "webstab_note"))
  if (!is.null(reply$error)) refuse(without_scratch(reply$error))
  list(lines = without_scratch(reply$lines), value = reply$value)
}

catalogues <- new.env()

# A data frame with a row for each option of the command: its `key`, its `kind`, and more.
catalogue <- function() {
  command <- find_command()
  if (is.null(catalogues[[command]])) {
    catalogues[[command]] <- in_scratch(function(scratch) call_command(list(task = "options"), scratch)$value)
  }
  catalogues[[command]]
}

keys_of_kind <- function(kind) {
  catalogue()$key[catalogue()$kind == kind]
}
