# Reads the command's own PNG files, which base R cannot: 8 bits of red, green and blue, not interlaced.

whole_number <- function(bytes, start) {
  sum(as.integer(bytes[start + 0:3]) * 256^(3:0))
}

# The contents of all chunks of a type, joined.
png_chunks <- function(bytes, type) {
  found <- list()
  start <- 9
  while (start < length(bytes)) {
    size <- whole_number(bytes, start)
    if (rawToChar(bytes[start + 4:7]) == type) found <- c(found, list(bytes[start + 7 + seq_len(size)]))
    start <- start + size + 12
  }
  unlist(found)
}

png_header <- function(bytes) {
  header <- png_chunks(bytes, "IHDR")
  if (!identical(as.integer(header[9:13]), c(8L, 2L, 0L, 0L, 0L))) {
    refuse("the command wrote a kind of PNG that this package cannot show; install both from one release")
  }
  pixels <- c(whole_number(header, 1), whole_number(header, 5))
  list(pixels = pixels, inches = pixels / (0.0254 * whole_number(png_chunks(bytes, "pHYs"), 1)))
}

# A byte is stored as its difference from a guess. `filter` says how that is made from three neighbours.
png_guess <- function(filter, left, above, corner) {
  from_left <- abs(above - corner)
  from_above <- abs(left - corner)
  from_corner <- abs(left + above - 2L * corner)
  nearest <- corner + (from_above <= from_corner) * (above - corner)
  nearest <- nearest + (from_left <= from_above & from_left <= from_corner) * (left - nearest)
  (filter == 1L) * left + (filter == 2L) * above + (filter == 3L) * ((left + above) %/% 2L) + (filter == 4L) * nearest
}

png_raster <- function(bytes) {
  pixels <- as.integer(png_header(bytes)$pixels)
  width <- pixels[1]
  height <- pixels[2]
  stored <- matrix(as.integer(memDecompress(png_chunks(bytes, "IDAT"), "gzip")), ncol = height)
  # Each line of the picture is a column here. A border of zeros stands before the first pixel and the first line.
  stride <- 3L * (width + 1L)
  values <- cbind(0L, rbind(0L, 0L, 0L, stored[-1, , drop = FALSE]))
  # The pixels of a diagonal depend only on earlier diagonals, so each is one step of vectors.
  for (diagonal in 2:(width + height)) {
    lines <- rep(max(1L, diagonal - width):min(height, diagonal - 1L), each = 3)
    at <- lines * stride + 3L * (diagonal - lines) + 1:3
    guess <- png_guess(stored[1, lines], values[at - 3L], values[at - stride], values[at - stride - 3L])
    values[at] <- bitwAnd(values[at] + guess, 255L)
  }
  grDevices::as.raster(aperm(array(values[-(1:3), -1], c(3, width, height))), max = 255)
}
