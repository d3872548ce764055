% card(Hand, Rank, Suit)
card(h1,queen,spades). card(h1,2,hearts).
card(h2,queen,spades). card(h2,king,clubs).
card(h3,7,diamonds). card(h3,queen,spades).
card(h4,ace,hearts). card(h4,ace,clubs).
card(h5,9,clubs). card(h5,9,diamonds).
card(h6,queen,hearts). card(h6,3,spades).
card(h7,king,spades). card(h7,2,hearts).
card(h8,queen,clubs). card(h8,7,diamonds).
card(h9,ace,hearts). card(h9,9,clubs).
card(h10,ace,clubs). card(h10,9,diamonds).
card(h11,4,spades). card(h11,king,clubs).
