"""Only other native modules use this one."""
