"""What lies between sources and channels: sensors, head models, references and Laplacians.

Positions are in metres: x points to the right ear, y to the nose and z upward.
"""
