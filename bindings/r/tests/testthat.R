testthat::test_check("webstab")
