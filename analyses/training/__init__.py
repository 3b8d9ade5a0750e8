"""An athlete’s training: load, fitness, best powers, and one period against another."""
