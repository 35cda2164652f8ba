"""The slider engine, and one module of demos for each lesson."""
