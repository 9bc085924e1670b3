test_that("a figure is saved at a journal's width, also from a result that was stored", {
  stored <- unserialize(serialize(on_small_grid(ws_profile, "chain:4"), NULL))
  expect_match(readLines(ws_save(stored, tempfile(fileext = ".svg"), width = 85), 1), "width=\"85mm\"")
  panels <- ws_save(list(stored, ws_eigen("chain:4")), tempfile(fileext = ".pdf"), width = 170, no_title = TRUE)
  expect_identical(readBin(panels, "raw", 4), charToRaw("%PDF"))
  expect_error(ws_save(stored, tempfile(fileext = ".pdf"), figure = "steps"), "it has profile")
})

test_that("every filter of a PNG is undone", {
  # Two pixels to a line, as each of the five filters stores them; worked out by hand for red, and the same for all.
  lines <- list(c(0, 10, 30), c(1, 20, 5), c(2, 1, 250), c(3, 40, 6), c(4, 3, 2))
  red <- rbind(c(10, 30), c(20, 25), c(21, 19), c(50, 40), c(53, 42))
  data <- memCompress(as.raw(unlist(lapply(lines, rep, c(1, 3, 3)))), "gzip")
  chunk <- function(type, bytes) c(as.raw(c(0, 0, 0, length(bytes))), charToRaw(type), as.raw(bytes), raw(4))
  header <- chunk("IHDR", c(0, 0, 0, 2, 0, 0, 0, 5, 8, 2, 0, 0, 0))
  png <- c(raw(8), header, chunk("pHYs", c(0, 0, 1, 0)), chunk("IDAT", data[1:9]), chunk("IDAT", data[-(1:9)]))
  expect_identical(png_raster(png), grDevices::as.raster(array(red, c(5, 2, 3)), max = 255))
})

test_that("plot puts the figure on the device", {
  file <- tempfile(fileext = ".pdf")
  grDevices::pdf(file, 4, 3, compress = FALSE)
  plot(on_small_grid(ws_profile, "chain:4"))
  plot(ws_web("chain:4"))
  grDevices::dev.off()
  expect_length(grep("/Subtype /Image", readLines(file, warn = FALSE), useBytes = TRUE), 2)
})
