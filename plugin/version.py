"""The version of epicycle. CHANGELOG.md says what each one changed."""

VERSION = "2.0.0"
