"""Plant files: `loading` gathers them into a draft, expands its shorthand and checks it."""
