# A food web as a value.

ws_web <- function(web, name = NULL, ...) {
  keys <- list(web = web, ...)
  converted <- in_scratch(function(scratch) {
    file <- file.path(scratch, "web.json")
    result <- ask("convert", c(keys, file = file))
    list(text = read_text(file), source = result$study$web, result = attr(result, "json"))
  })
  if (is.null(name)) name <- if (is.list(converted$source)) converted$source$name else converted$source
  if (!is_text(name)) refuse("name must be one text")
  name <- as_utf8(name)
  # The command's own text is kept, so that no digit is lost on the way back.
  notes <- as.character(jsonlite::parse_json(converted$result)$notes)
  known <- jsonlite::toJSON(list(name = jsonlite::unbox(name), notes = notes))
  json <- paste0(sub("}$", ",", known), substring(converted$text, 2, 1e9))
  parsed <- jsonlite::parse_json(converted$text, simplifyVector = TRUE)
  structure(
    list(name = name, species = parsed$species, links = parsed$links),
    json = structure(json, class = "json"), class = "webstab_web"
  )
}

print.webstab_web <- function(x, ...) {
  own <- sum(x$links$prey == x$links$predator)
  links <- c(paste(NROW(x$links) - own, "links"), if (own > 0) paste(own, "self-links"))
  cat(x$name, ": ", NROW(x$species), " species, ", paste(links, collapse = ", "), "\n", sep = "")
  invisible(x)
}

as.data.frame.webstab_web <- function(x, ...) {
  x$links
}

plot.webstab_web <- function(x, ...) {
  # Reading the web gave these notes already.
  plot(suppressWarnings(ws_describe(x), classes = "webstab_note"), ...)
  invisible(x)
}
