interface Trade {
  /** Each product's typical price, in cents. */
  products: Record<string, number>;
  variants: string[];
}

export const CATALOG: Record<string, Trade> = {
  "Office Supply": {
    products: {
      "Copy paper, 20 lb, case of 10 reams": 4650,
      "Gel pens, 12 pack": 1320,
      "Hanging file folders with reinforced tabs, box of 25": 1875,
      "Desk stapler": 1140,
      "Mesh task chair with adjustable arms": 21900,
      "Ring binder, 2 in": 615,
      "Two-drawer lateral filing cabinet with lock and anti-tip rail": 28400,
    },
    variants: ["white", "blue", "gray", "assorted colors"],
  },
  Hardware: {
    products: {
      "Hex bolt M8 x 40, box of 100": 2280,
      "Ball valve, 3/4 in": 1745,
      "Heavy-duty shelf bracket, rated to 250 lb per pair": 960,
      "Butt hinge": 435,
      "Swivel caster with total-lock brake and 5 in polyurethane wheel": 2690,
      "Threaded rod, 6 ft": 1210,
      "Commercial door closer": 13850,
    },
    variants: ["zinc plated", "stainless", "brass", "black oxide"],
  },
  Electronics: {
    products: {
      "Cat6 patch cable, 10 ft": 685,
      "24-port managed switch with rack mounting kit": 32900,
      "Wireless keyboard": 3995,
      "USB-C dock, dual display output and 90 W power delivery": 16400,
      "27 in monitor": 24900,
      "Surge protector, 8 outlets": 2750,
      "Barcode scanner with stand": 8900,
    },
    variants: ["black", "silver", "refurbished", "3-year warranty"],
  },
  Foods: {
    products: {
      "Bread flour, 50 lb sack": 2840,
      "Extra virgin olive oil, cold pressed, 4 x 1 gal tins": 14200,
      "Espresso beans, 5 lb": 5875,
      "Basmati rice": 3160,
      "Whole peeled plum tomatoes in juice, case of 6 large cans": 3625,
      "Wildflower honey": 1890,
      "Dark chocolate 70%": 6450,
    },
    variants: ["organic", "house brand", "premium", "imported"],
  },
  Packaging: {
    products: {
      "Shipping carton 18 x 12 x 12, bundle of 25": 3875,
      "Stretch wrap": 2215,
      "Padded mailers with self-seal strip and tear tab, case of 250": 7240,
      "Packing tape, 36 rolls": 5490,
      "Thermal labels 4 x 6": 1630,
      "Pallet corner protectors": 4120,
      "Perforated bubble cushioning roll, 24 in x 250 ft": 4795,
    },
    variants: ["standard", "heavy duty", "recycled", "custom print"],
  },
};
