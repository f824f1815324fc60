"""What a `proved` or `refuted` rests on: terms, their normal forms and signs, the rules of proof, and evaluation."""
