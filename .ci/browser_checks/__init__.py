"""The checks that .ci/browser.py runs. Each starts in a page without any kept work."""
