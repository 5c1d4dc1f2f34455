"""A plant with a product that is not made, and a stage that only this product uses."""

UNMADE = """plant p { horizon = 6000 h }
product pure  { demand = 0 t; price = 200 }
product crude { demand = 100 t; price = 10 }
choose cycles for each product = [1, 2, 4]
stage ferm { vessel f in L { factor = 10; cost = 5000 * V^0.6 }; time = 24 h }
stage chrom {
  skip = crude
  out_of_phase = 2..3
  vessel col in L { factor = 20 / cycles; cost = 9000 + 100 * V^0.6; size = 50..5000 }
  time = 3 * cycles
}
stage dry { time = 1 h }
"""
FERMENTER = 5000 * 4000**0.6  # 250 batches of 400 kg
COLUMNS = 2 * (9000 + 100 * 50**0.6)
FERM = {"ferm": {"sizes": {"f": 4000}}}
TANK = "tank after chrom in L { cost = 7 * V; factor = 1; required = yes; size = 10.. }\n"
