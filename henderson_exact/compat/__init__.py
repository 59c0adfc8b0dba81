"""The interfaces of other tools: ``from henderson_exact.compat import maple, matlab, scipy``."""
