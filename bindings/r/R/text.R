# Text for the command: UTF-8 in any locale, and numbers that read back exactly.

as_utf8 <- function(text) {
  # In the C locale, R takes the bytes of a UTF-8 script for letters that it cannot name.
  is_unmarked <- Encoding(text) == "unknown" & validUTF8(text) & !l10n_info()[["Latin-1"]]
  if (any(is_unmarked)) Encoding(text)[is_unmarked] <- "UTF-8"
  enc2utf8(text)
}

# A missing value is blank.
as_text <- function(values) {
  text <- as.character(values)
  if (is.numeric(values)) {
    text <- sprintf("%.15g", as.double(values))
    is_rounded <- which(is.finite(values))[as.double(text[is.finite(values)]) != values[is.finite(values)]]
    text[is_rounded] <- sprintf("%.17g", values[is_rounded])
  }
  text[is.na(values)] <- ""
  as_utf8(text)
}

write_text <- function(text, file) {
  writeBin(charToRaw(paste0(text, "\n", collapse = "")), file)
}

read_bytes <- function(file) {
  readBin(file, "raw", file.size(file))
}

read_text <- function(file) {
  text <- rawToChar(read_bytes(file))
  Encoding(text) <- "UTF-8"
  text
}

write_json <- function(value, file) {
  json <- jsonlite::toJSON(value, auto_unbox = TRUE, json_verbatim = TRUE, null = "null")
  write_text(as_utf8(as.character(json)), file)
}

# `columns` is a list of equally long vectors.
write_csv <- function(columns, file, headings = names(columns)) {
  cells <- function(values) {
    text <- as_text(values)
    is_quoted <- nzchar(text) & !is.numeric(values)
    text[is_quoted] <- paste0("\"", gsub("\"", "\"\"", text[is_quoted], fixed = TRUE), "\"")
    text
  }
  is_flat <- vapply(columns, function(column) is.atomic(column) && NCOL(column) == 1, logical(1))
  if (!all(is_flat)) refuse("the column \"", headings[!is_flat][1], "\" must have one value in each row")
  header <- paste0("\ufeff", paste(cells(headings), collapse = ","))
  write_text(c(header, do.call(paste, c(unname(lapply(columns, cells)), sep = ","))), file)
}
