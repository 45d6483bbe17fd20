"""What a day could hold: its offers, its shortlist and the links between them."""
