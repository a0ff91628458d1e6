"""Double-difference relocation (Waldhauser & Ellsworth 2000). `relocate.relocate` is the way in."""
