"""Problem sheets and grading. No lesson imports this."""
