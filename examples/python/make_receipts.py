"""Writes a dataset of synthetic receipts to try the example on."""

import csv
import datetime
import itertools
import random
from pathlib import Path

DATASET = """format: 1
description: Synthetic till receipts from fictional shops.
locale: en-GB
fields: { shop: text, date: date, total: money }
"""
NAMES = itertools.product(
    ["Alderwick", "Brackenby", "Corvale", "Dunmarsh", "Elmstow"], ["Deli", "Books", "Florist", "Bakery"]
)
SPLITS = ["train"] * 9 + ["dev"] * 4 + ["test"] * 7

folder = Path(__file__).parent / "datasets" / "receipts"
(folder / "documents").mkdir(parents=True, exist_ok=True)
(folder / "dataset.yaml").write_text(DATASET, "utf-8")
chance = random.Random(1)
with (folder / "labels.csv").open("w", encoding="utf-8", newline="") as file:
    labels = csv.writer(file)
    labels.writerow(["file", "group", "split", "shop", "date", "total"])
    for number, (name, split) in enumerate(zip(NAMES, SPLITS, strict=True), 1):
        shop, goods = " ".join(name), chance.randrange(500, 4000) / 100
        day = datetime.date(2026, 1, 1) + datetime.timedelta(chance.randrange(300))
        total = round(goods * 1.2, 2)
        lines = [
            shop,
            f"Date: {day:%d %b %Y}",
            f"Amount   {goods:6.2f}",
            f"VAT      {total - goods:6.2f}",
            f"{chance.choice(['To pay', 'Due', 'Balance']):8} {total:6.2f}",
            "Cash      50.00",
            f"Change   {50 - total:6.2f}",
            f"Returns until {day + datetime.timedelta(28):%d %b %Y}",
        ]
        (folder / "documents" / f"{number}.txt").write_text("\n".join(lines) + "\n", "utf-8")
        labels.writerow([f"{number}.txt", shop, split, shop, day, f"{total:.2f}"])
