"""The ``henderson`` command, one module per subcommand. Internal."""
