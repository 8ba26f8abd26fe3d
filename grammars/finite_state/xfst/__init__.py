"""The notations of xfst and foma (Beesley and Karttunen 2003; Hulden 2009), read as data."""
