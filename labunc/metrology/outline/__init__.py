"""The area inside a closed outline, from its boundary pixels."""
