"""The Filter object, exact designs and end rules. Internal."""
