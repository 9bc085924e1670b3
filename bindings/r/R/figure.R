# A result keeps its figures as PNG files that hold their description. The command draws them again from that.

# A device that states fewer dots to the inch, as a PDF does, still gets these.
fewest_dpi <- 150

draw <- function(results, figure, file, style, scratch) {
  pictures <- file.path(scratch, paste0("figure-", seq_along(results), ".png"))
  for (place in seq_along(results)) {
    writeBin(choose_one(attr(results[[place]], "pictures"), figure, "figure"), pictures[place])
  }
  style <- named_only(style)
  if (!is.null(style[["labels"]])) style$labels <- I(as.character(style$labels))
  of_panels <- names(style) %in% c("columns", "labels")
  options <- as_options(style[!of_panels])
  call <- list(task = "figure", results = I(as_utf8(pictures)), to = as_utf8(file), options = options)
  call_command(c(call, as_options(style[of_panels])), scratch)
}

ws_save <- function(x, file, ..., figure = NULL) {
  if (!is_text(file)) refuse("file must be one path")
  if (inherits(x, "webstab_web")) {
    ask("convert", list(web = x, file = file, ...))
    return(invisible(file))
  }
  results <- if (inherits(x, "webstab_result")) list(x) else x
  if (length(results) == 0 || !all(vapply(results, inherits, logical(1), "webstab_result"))) {
    refuse("x must be a result, a list of results, or a web")
  }
  in_scratch(function(scratch) draw(results, figure, path.expand(file), list(...), scratch))
  invisible(file)
}

plot.webstab_result <- function(x, ..., figure = NULL) {
  earlier <- graphics::par(mar = rep(0, 4))
  on.exit(graphics::par(earlier))
  given <- list(...)
  picture <- in_scratch(function(scratch) {
    style <- given
    if (is.null(style[["dpi"]])) {
      # As many dots as the device has room for, so that thin lines are not lost in scaling.
      stored <- png_header(choose_one(attr(x, "pictures"), figure, "figure"))
      device_dpi <- max(grDevices::dev.size("px")[1] / grDevices::dev.size("in")[1], fewest_dpi)
      style$dpi <- min(max(round(device_dpi * min(graphics::par("fin") / stored$inches)), 72), 300)
    }
    draw(list(x), figure, file.path(scratch, "shown.png"), style, scratch)
    png_raster(read_bytes(file.path(scratch, "shown.png")))
  })
  graphics::plot.new()
  graphics::plot.window(c(0, ncol(picture)), c(0, nrow(picture)), xaxs = "i", yaxs = "i", asp = 1)
  graphics::rasterImage(picture, 0, 0, ncol(picture), nrow(picture))
  invisible(x)
}
