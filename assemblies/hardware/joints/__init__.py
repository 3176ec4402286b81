"""How two parts meet. Each joint draws its features on both, and adds what has to be bought."""
