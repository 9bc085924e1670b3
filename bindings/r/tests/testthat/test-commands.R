test_that("three numbers keep their meaning, with a warning where they look like values", {
  values_of <- function(result) result$axes$M
  expect_warning(two <- ws_profile("chain:3", S = 0.5, F = 1, M = c(1, 1.5, 2)), "means 2 values from 1 to 1.5")
  expect_equal(values_of(two), c(1, 1.5))
  expect_equal(values_of(expect_silent(ws_profile("chain:3", S = 0.5, F = 1, M = c(1, 2, 5)))), seq(1, 2, 0.25))
  three <- c(1, 1.5, 2)
  expect_equal(values_of(expect_silent(ws_profile("chain:3", S = 0.5, F = 1, M = seq(1, 2, 0.5)))), three)
  for (axis in list(I(three), ws_axis(1, 2, 3))) {
    expect_equal(values_of(expect_silent(ws_profile("chain:3", S = 0.5, F = 1, M = axis))), three)
  }
  for (axis in list(c(1.1, 1.2, 1.3), seq(1, 2, 0.2), 1:4)) {
    expect_equal(values_of(ws_profile("chain:3", S = 0.5, F = 1, M = axis)), axis)
  }
  expect_error(ws_profile("chain:3", M = c(1, 1.1, 1.5, 2)), "evenly spaced")
})

test_that("each command is a function whose flags are its arguments", {
  expect_true(all(c("mortality_share", "flip", "S", "width") %in% names(formals(ws_profile))))
  expected <- command("random", "chain:3", "--draws", 100)$proportion_stable
  expect_equal(quietly(ws_random("chain:3", draws = 100))$proportion_stable, expected)
  expect_equal(nrow(as.data.frame(quietly(ws_ensemble("beaufort", sizes = "5:6", webs = 2)), table = "webs")), 4)
  expect_s3_class(quietly(ws_simulate("chain:2", S = 0.3, F = 0.8)), "webstab_simulate")
  expect_s3_class(ws_fixed_points("logistic", set = list(H = 0.25, c = 0.5)), "webstab_fixed_points")
})

test_that("a saved result opens as it was", {
  folder <- tempfile()
  made <- on_small_grid(ws_profile, pond_links, out = folder, dpi = 30)
  loaded <- ws_load(folder)
  expect_identical(unclass(loaded)[names(made)], unclass(made)[names(made)])
  panels <- ws_save(list(loaded, made), tempfile(fileext = ".svg"), labels = c("Spring", "Autumn"), no_title = TRUE)
  expect_true(all(c("Spring", "Autumn") %in% readLines(panels)))
  unlink(file.path(folder, "profile.csv"))
  expect_error(ws_load(folder), "profile.csv", class = "webstab_error")
  expect_error(ws_load(tempfile()), "cannot be read", class = "webstab_error")
})
