test_that("notes are warnings and errors are errors", {
  expect_warning(ws_eigen(pond_links), "^assumed", class = "webstab_note")
  expect_error(ws_compare("example:lake", remove_species = "pik"), "nearest name is \"pike\"", class = "webstab_error")
  expect_error(ws_profile("chain:3", mortality_shar = 1), "^unknown key.*mortality_share")
  expect_error(ws_profile("chain:3", weight = TRUE), "weights")
  expect_error(ws_profile(matrix(Inf, 3, 3)), "infinite")
  expect_error(ws_profile(matrix(0, 3, 3)), "^the web: no link")
  expect_error(ws_profile("chain:3", S = c(0, 1)), "low, high, count")
  expect_error(ws_profile("chain:3", M = NA), "missing")
  expect_error(ws_profile("chain:3", 2), "needs its name")
  expect_error(ws_profile(1:3), "not this integer")
  expect_error(ws_profile(matrix(0, 2, 3)), "square")
})

test_that("without the command, the error says how to install it", {
  earlier <- options(webstab.command = "no-such-webstab")
  on.exit(options(earlier))
  expect_error(ws_profile(), "cargo install.*pip install.*webstab.command")
})

test_that("messages spell options as arguments", {
  expect_warning(result <- ws_eigen(pond_links), "add flip = TRUE", class = "webstab_note")
  expect_match(result$notes[1], "add flip = TRUE")
  expect_error(ws_profile("chain:3", view = "fixed", M = ws_axis(1, 2, 3)), "view = \"fixed\" shows one value of M")
})

test_that("the notes on reading stay with every result, and warn once", {
  expect_warning(web <- ws_web(pond_links), "^assumed")
  expect_silent(result <- ws_eigen(web))
  expect_match(result$notes[1], "^assumed.*flip = TRUE")
})

test_that("no name masks one of base R, and no file is left behind", {
  bases <- c("base", "stats", "graphics", "utils", "methods", "grDevices")
  expect_length(intersect(getNamespaceExports("webstab"), unlist(lapply(bases, getNamespaceExports))), 0)
  before <- list.files(c(".", tempdir()))
  ws_eigen("chain:3")
  expect_identical(list.files(c(".", tempdir())), before)
})
