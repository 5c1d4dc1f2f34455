* The cheapest design of a multiproduct batch plant, as a MINLP in logarithms.
* Cost curves can make it nonconvex: only a global solver, such as SCIP or BARON, proves an optimum.
* Written by mbpd-dsl VERSION from the plant with fingerprint adcf698a3ee71828.
*
* Plant: costs
*
* Masses are in kg and times in h. Sizes are in:
*   'reaction'.'reactor' L
*   'filtration'.'receiver' L
*   'filtration'.'filter' m2
*   'drying'.'dryer' L
*   the tank after 'reaction' L
*   the tank after 'filtration' L

$onEmpty
$offDigit

* The stages come first, so that no label of another set can upset their order.
Set j "stages" /
    'reaction'
    'filtration'
    'drying'
/;
Set i "products" /
    'red'
    'blue'
/;
Set k "items" /
    'reactor'
    'receiver'
    'filter'
    'dryer'
/;
Set t "terms" /
    't1'
    't2'
    't3'
/;
Set n "places in a list of values" / 1*3 /;
Set side "ends of a range" / low, high /;

Scalar cost_unit "unit of cost in the constraints" / 1000 /;
Parameter factor(i,j,k) "size of a vessel that one kg of batch needs" /
    'red'.'reaction'.'reactor' 4
    'blue'.'reaction'.'reactor' 4
    'red'.'filtration'.'receiver' 2
    'blue'.'filtration'.'receiver' 2
    'red'.'drying'.'dryer' 2
    'blue'.'drying'.'dryer' 2
/;
Parameter max_ratio(j) "greatest ratio of the batches across the tank after a stage" /
    'reaction' 4
    'filtration' 10
/;
Parameter sum_factor(i,j) "size of a tank that one kg needs, where it holds both batches" /
    'red'.'reaction' 3
    'blue'.'reaction' 3
/;
Parameter max_factor(i,j) "size of a tank that one kg needs, where it holds the larger batch" /
    'red'.'filtration' 2
    'blue'.'filtration' 2
/;
Parameter time_coefficient(i,j,t) "coefficient of each term of the time for one batch, in h" /
    'red'.'reaction'.'t1' 14
    'blue'.'reaction'.'t1' 20
    'red'.'filtration'.'t1' 0.5
    'red'.'filtration'.'t2' 0.1
    'blue'.'filtration'.'t1' 0.5
    'blue'.'filtration'.'t2' 0.1
    'red'.'drying'.'t1' 3
    'blue'.'drying'.'t1' 3
/;
Parameter batch_power(i,j,t) "power of B, the batch of one unit in phase, in that term" /
    'red'.'filtration'.'t2' 1
    'blue'.'filtration'.'t2' 1
/;
Parameter rate_power(i,j,t,k) "power of R, the size of the rate item, in that term" /
    'red'.'filtration'.'t2'.'filter' -1
    'blue'.'filtration'.'t2'.'filter' -1
/;
Parameter demand(i) "mass to make, in kg" /
    'red' 200000
    'blue' 80000
/;
Scalar horizon "hours available" /
    6000
/;
Scalar capital_charge "share of the investment that counts in one horizon" /
    0.2
/;
Parameter item_has_list(j,k) "mark of each item that is priced by a list" /
    'filtration'.'receiver' 1
    'drying'.'dryer' 1
/;
Parameter item_has_curve(j,k) "mark of each item that is priced by a curve" /
    'reaction'.'reactor' 1
    'filtration'.'filter' 1
/;
Parameter tank_has_list(j) "mark of each tank that is priced by a list" /
    'filtration' 1
/;
Parameter tank_has_curve(j) "mark of each tank that is priced by a curve" /
    'reaction' 1
/;
Parameter batch_cost(i,j,t) "coefficient of each term of the cost of one batch in one unit" /
    'red'.'reaction'.'t1' 12
    'red'.'reaction'.'t2' 0.02
    'red'.'reaction'.'t3' 0.05
    'blue'.'reaction'.'t1' 12
    'blue'.'reaction'.'t2' 0.03
    'blue'.'reaction'.'t3' 0.05
/;
Parameter load_power(i,j,t) "power of B in that term, less 1 since larger batches are fewer" /
    'red'.'reaction'.'t1' -1
    'red'.'reaction'.'t3' -1
    'blue'.'reaction'.'t1' -1
    'blue'.'reaction'.'t3' -1
/;
Parameter size_power(i,j,t,k) "power of an item's size in that term" /
    'red'.'reaction'.'t3'.'reactor' 0.7
    'blue'.'reaction'.'t3'.'reactor' 0.7
/;
Scalar hourly_cost "cost of each hour used" /
    4
/;
Parameter sum_factor_big_m(i,j) "big-M of the terms in sum_factor" /
    'red'.'reaction' 2.54
    'blue'.'reaction' 2.54
/;
Parameter max_factor_big_m(i,j) "big-M of the terms in max_factor" /
    'red'.'filtration' 0.7
    'blue'.'filtration' 0.7
/;
Parameter tank_has_list_big_m(j) "big-M of the terms in tank_has_list" /
    'filtration' 17.66
/;
Parameter tank_has_curve_big_m(j) "big-M of the terms in tank_has_curve" /
    'reaction' 18.79
/;

* The range of each variable, as (least, greatest). They follow from the declared
* limits, from the rules, and from a ceiling on the cost of 150000.
* That is twice the cost of a checked design, so they cut off no optimum of these data.
* After a change to the data, export the plant again. A variable that bears on no
* optimum has one value, which suits every design.

Parameter out_of_phase_range(j,side) "units out of phase" /
    'reaction'.low 1, 'reaction'.high 2
    'filtration'.low 1, 'filtration'.high 1
    'drying'.low 1, 'drying'.high 1
/;
Variable log_out_of_phase(j) "logarithm: units out of phase";
log_out_of_phase.lo(j) = log(out_of_phase_range(j,'low') + 1$(not out_of_phase_range(j,'low')));
log_out_of_phase.up(j) = log(out_of_phase_range(j,'high') + 1$(not out_of_phase_range(j,'high')));
log_out_of_phase.l(j) = (log_out_of_phase.lo(j) + log_out_of_phase.up(j)) / 2;
Parameter out_of_phase_values(j,n) "the values allowed" /
    'reaction'.1 1, 'reaction'.2 2
/;
Binary Variable pick_out_of_phase(j,n) "it has value n";
Equations one_out_of_phase(j), link_out_of_phase(j);
one_out_of_phase(j)$out_of_phase_values(j,'1').. sum(n$out_of_phase_values(j,n), pick_out_of_phase(j,n)) =e= 1;
link_out_of_phase(j)$out_of_phase_values(j,'1')..
    log_out_of_phase(j) =e= sum(n$out_of_phase_values(j,n), log(out_of_phase_values(j,n)) * pick_out_of_phase(j,n));

Parameter in_phase_range(j,side) "units in phase" /
    'reaction'.low 1, 'reaction'.high 1
    'filtration'.low 1, 'filtration'.high 1
    'drying'.low 1, 'drying'.high 1
/;
Variable log_in_phase(j) "logarithm: units in phase";
log_in_phase.lo(j) = log(in_phase_range(j,'low') + 1$(not in_phase_range(j,'low')));
log_in_phase.up(j) = log(in_phase_range(j,'high') + 1$(not in_phase_range(j,'high')));
log_in_phase.l(j) = (log_in_phase.lo(j) + log_in_phase.up(j)) / 2;

Parameter size_range(j,k,side) "size of an item in one unit" /
    'reaction'.'reactor'.low 1020, 'reaction'.'reactor'.high 6000
    'filtration'.'receiver'.low 1600, 'filtration'.'receiver'.high 4000
    'filtration'.'filter'.low 3.69, 'filtration'.'filter'.high 40
    'drying'.'dryer'.low 2000, 'drying'.'dryer'.high 2000
/;
Variable log_size(j,k) "logarithm: size of an item in one unit";
log_size.lo(j,k) = log(size_range(j,k,'low') + 1$(not size_range(j,k,'low')));
log_size.up(j,k) = log(size_range(j,k,'high') + 1$(not size_range(j,k,'high')));
log_size.l(j,k) = (log_size.lo(j,k) + log_size.up(j,k)) / 2;
Parameter size_values(j,k,n) "the values allowed" /
    'filtration'.'receiver'.1 1600, 'filtration'.'receiver'.2 2500, 'filtration'.'receiver'.3 4000
/;
Binary Variable pick_size(j,k,n) "it has value n";
Equations one_size(j,k), link_size(j,k);
one_size(j,k)$size_values(j,k,'1').. sum(n$size_values(j,k,n), pick_size(j,k,n)) =e= 1;
link_size(j,k)$size_values(j,k,'1')..
    log_size(j,k) =e= sum(n$size_values(j,k,n), log(size_values(j,k,n)) * pick_size(j,k,n));

Parameter has_tank_range(j,side) "whether a tank follows the stage" /
    'reaction'.high 1
    'filtration'.high 1
/;
Binary Variable has_tank(j) "whether a tank follows the stage";
has_tank.lo(j) = has_tank_range(j,'low');
has_tank.up(j) = has_tank_range(j,'high');

Parameter tank_size_range(j,side) "size of the tank after the stage" /
    'reaction'.low 960, 'reaction'.high 10600
    'filtration'.low 2000, 'filtration'.high 5000
/;
Variable log_tank_size(j) "logarithm: size of the tank after the stage";
log_tank_size.lo(j) = log(tank_size_range(j,'low') + 1$(not tank_size_range(j,'low')));
log_tank_size.up(j) = log(tank_size_range(j,'high') + 1$(not tank_size_range(j,'high')));
log_tank_size.l(j) = (log_tank_size.lo(j) + log_tank_size.up(j)) / 2;
Parameter tank_size_values(j,n) "the values allowed" /
    'filtration'.1 2000, 'filtration'.2 5000
/;
Binary Variable pick_tank_size(j,n) "it has value n";
Equations one_tank_size(j), link_tank_size(j);
one_tank_size(j)$tank_size_values(j,'1').. sum(n$tank_size_values(j,n), pick_tank_size(j,n)) =e= 1;
link_tank_size(j)$tank_size_values(j,'1')..
    log_tank_size(j) =e= sum(n$tank_size_values(j,n), log(tank_size_values(j,n)) * pick_tank_size(j,n));

Parameter batch_range(i,j,side) "whole batch, in kg" /
    'red'.'reaction'.low 256, 'red'.'reaction'.high 1510
    'red'.'filtration'.low 64, 'red'.'filtration'.high 2010
    'red'.'drying'.low 109, 'red'.'drying'.high 1010
    'blue'.'reaction'.low 157, 'blue'.'reaction'.high 1510
    'blue'.'filtration'.low 39.4, 'blue'.'filtration'.high 2010
    'blue'.'drying'.low 47.3, 'blue'.'drying'.high 1010
/;
Variable log_batch(i,j) "logarithm: whole batch, in kg";
log_batch.lo(i,j) = log(batch_range(i,j,'low') + 1$(not batch_range(i,j,'low')));
log_batch.up(i,j) = log(batch_range(i,j,'high') + 1$(not batch_range(i,j,'high')));
log_batch.l(i,j) = (log_batch.lo(i,j) + log_batch.up(i,j)) / 2;

Parameter pace_range(i,side) "hours that one kg takes" /
    'red'.low 0.00466, 'red'.high 0.0274
    'blue'.low 0.00666, 'blue'.high 0.0634
/;
Variable log_pace(i) "logarithm: hours that one kg takes";
log_pace.lo(i) = log(pace_range(i,'low') + 1$(not pace_range(i,'low')));
log_pace.up(i) = log(pace_range(i,'high') + 1$(not pace_range(i,'high')));
log_pace.l(i) = (log_pace.lo(i) + log_pace.up(i)) / 2;

Parameter item_list_price_range(j,k,side) "price of one item, from its list" /
    'filtration'.'receiver'.low 21000, 'filtration'.'receiver'.high 41000
    'drying'.'dryer'.low 40249.22359499622, 'drying'.'dryer'.high 40249.22359499622
/;
Variable log_item_list_price(j,k) "logarithm: price of one item, from its list";
log_item_list_price.lo(j,k) = log(item_list_price_range(j,k,'low') + 1$(not item_list_price_range(j,k,'low')));
log_item_list_price.up(j,k) = log(item_list_price_range(j,k,'high') + 1$(not item_list_price_range(j,k,'high')));
log_item_list_price.l(j,k) = (log_item_list_price.lo(j,k) + log_item_list_price.up(j,k)) / 2;

Parameter item_curve_price_range(j,k,side) "price of one item, from its curve" /
    'reaction'.'reactor'.low 17549.29819340553, 'reaction'.'reactor'.high 162206.07406546242
    'filtration'.'filter'.low 9900, 'filtration'.'filter'.high 52599.38748845205
/;
Variable log_item_curve_price(j,k) "logarithm: price of one item, from its curve";
log_item_curve_price.lo(j,k) = log(item_curve_price_range(j,k,'low') + 1$(not item_curve_price_range(j,k,'low')));
log_item_curve_price.up(j,k) = log(item_curve_price_range(j,k,'high') + 1$(not item_curve_price_range(j,k,'high')));
log_item_curve_price.l(j,k) = (log_item_curve_price.lo(j,k) + log_item_curve_price.up(j,k)) / 2;

Parameter tank_list_price_range(j,side) "price of one tank, from its list" /
    'filtration'.low 2000, 'filtration'.high 3500
/;
Variable log_tank_list_price(j) "logarithm: price of one tank, from its list";
log_tank_list_price.lo(j) = log(tank_list_price_range(j,'low') + 1$(not tank_list_price_range(j,'low')));
log_tank_list_price.up(j) = log(tank_list_price_range(j,'high') + 1$(not tank_list_price_range(j,'high')));
log_tank_list_price.l(j) = (log_tank_list_price.lo(j) + log_tank_list_price.up(j)) / 2;

Parameter tank_curve_price_range(j,side) "price of one tank, from its curve" /
    'reaction'.low 700, 'reaction'.high 10800
/;
Variable log_tank_curve_price(j) "logarithm: price of one tank, from its curve";
log_tank_curve_price.lo(j) = log(tank_curve_price_range(j,'low') + 1$(not tank_curve_price_range(j,'low')));
log_tank_curve_price.up(j) = log(tank_curve_price_range(j,'high') + 1$(not tank_curve_price_range(j,'high')));
log_tank_curve_price.l(j) = (log_tank_curve_price.lo(j) + log_tank_curve_price.up(j)) / 2;

Parameter item_list_price_values(j,k,n) "the price of each value of size" /
    'filtration'.'receiver'.1 30000
    'filtration'.'receiver'.2 21000
    'filtration'.'receiver'.3 41000
/;
Equation link_item_list_price(j,k) "The price is that of the size that is picked.";
link_item_list_price(j,k)$item_list_price_values(j,k,'1')..
    log_item_list_price(j,k)
    =e= sum(n$item_list_price_values(j,k,n), log(item_list_price_values(j,k,n)) * pick_size(j,k,n));

Parameter tank_list_price_values(j,n) "the price of each value of tank_size" /
    'filtration'.1 2000, 'filtration'.2 3500
/;
Equation link_tank_list_price(j) "The price is that of the size that is picked.";
link_tank_list_price(j)$tank_list_price_values(j,'1')..
    log_tank_list_price(j)
    =e= sum(n$tank_list_price_values(j,n), log(tank_list_price_values(j,n)) * pick_tank_size(j,n));

* The price of ('reaction','reactor'), in logarithms. As the plant has it:
*   cost_curve = index * turton(V, 1.54, 1.28, -0.103)
*   law turton(x, a, b, c) = 10^(a + b * log10(x) + c * log10(x)^2)
*   let index = 800 / 397
Equation curve_1 "The price is at least that of the curve.";
curve_1..
    log_item_curve_price('reaction','reactor') =g= log(2.0151133501259446) + (1.54
    + 1.28 * log_size('reaction','reactor') / log(10)
    - 0.103 * power(log_size('reaction','reactor') / log(10), 2)) * log(10);

* The price of ('filtration','filter'), in logarithms. As the plant has it:
*   cost_curve = max(9000, 2500 * R^0.8) * 110 percent
Variable curve_2_max1 "the max of its parts";
curve_2_max1.lo = 9.1;
curve_2_max1.up = 10.8;
curve_2_max1.l = (curve_2_max1.lo + curve_2_max1.up) / 2;
Binary Variable curve_2_max1_is1 "it equals part 1";
Binary Variable curve_2_max1_is2 "it equals part 2";
Equation curve_2_max1_one;
curve_2_max1_one..
    curve_2_max1_is1 + curve_2_max1_is2 =e= 1;
Equation curve_2_max1_bound1;
curve_2_max1_bound1..
    curve_2_max1 =g= log(9000);
Equation curve_2_max1_reach1;
curve_2_max1_reach1..
    curve_2_max1 =l= log(9000) + 1.68 * (1 - curve_2_max1_is1);
Equation curve_2_max1_bound2;
curve_2_max1_bound2..
    curve_2_max1 =g= log(2500) + 0.8 * log_size('filtration','filter');
Equation curve_2_max1_reach2;
curve_2_max1_reach2..
    curve_2_max1 =l= log(2500) + 0.8 * log_size('filtration','filter')
    + 1.29 * (1 - curve_2_max1_is2);
Equation curve_2 "The price is at least that of the curve.";
curve_2..
    log_item_curve_price('filtration','filter') =g= curve_2_max1 + log(1.1);

* The price of ('reaction'), in logarithms. As the plant has it:
*   cost_curve = 500 + min(2 * V, 100 * V^0.5)
Variable curve_3_min1 "the min of its parts";
curve_3_min1.lo = 5.29;
curve_3_min1.up = 9.56;
curve_3_min1.l = (curve_3_min1.lo + curve_3_min1.up) / 2;
Binary Variable curve_3_min1_is1 "it equals part 1";
Binary Variable curve_3_min1_is2 "it equals part 2";
Equation curve_3_min1_one;
curve_3_min1_one..
    curve_3_min1_is1 + curve_3_min1_is2 =e= 1;
Equation curve_3_min1_bound1;
curve_3_min1_bound1..
    curve_3_min1 =l= log(2) + log_tank_size('reaction');
Equation curve_3_min1_reach1;
curve_3_min1_reach1..
    curve_3_min1 =g= log(2) + log_tank_size('reaction') - 1.06 * (1 - curve_3_min1_is1);
Equation curve_3_min1_bound2;
curve_3_min1_bound2..
    curve_3_min1 =l= log(100) + 0.5 * log_tank_size('reaction');
Equation curve_3_min1_reach2;
curve_3_min1_reach2..
    curve_3_min1 =g= log(100) + 0.5 * log_tank_size('reaction') - 1.62 * (1 - curve_3_min1_is2);
Equation curve_3 "The price is at least that of the curve.";
curve_3..
    log_tank_curve_price('reaction') =g= log(10000) + log(0.05 + exp(curve_3_min1 - log(10000)));

Equation vessel_holds(i,j,k) "A vessel holds its share of the batch.";
vessel_holds(i,j,k)$(factor(i,j,k))..
    log(factor(i,j,k)) + log_batch(i,j) - log_in_phase(j)
    =l= log_size(j,k);

Equation ratio_down(i,j) "A batch falls only across a tank, by its ratio at most.";
ratio_down(i,j)$(max_ratio(j))..
    log_batch(i,j)
    =l= has_tank(j) * log(max_ratio(j)) + log_batch(i,j+1);

Equation ratio_up(i,j) "A batch rises only across a tank, by its ratio at most.";
ratio_up(i,j)$(max_ratio(j))..
    log_batch(i,j+1)
    =l= has_tank(j) * log(max_ratio(j)) + log_batch(i,j);

Equation holds_both(i,j) "A tank holds both batches.";
holds_both(i,j)$(sum_factor(i,j))..
    exp(log(sum_factor(i,j))
        - sum_factor_big_m(i,j) * (1 - has_tank(j))
        + log_batch(i,j)
        - (log_tank_size(j)))$(sum_factor(i,j))
    + exp(log(sum_factor(i,j))
        - sum_factor_big_m(i,j) * (1 - has_tank(j))
        + log_batch(i,j+1)
        - (log_tank_size(j)))$(sum_factor(i,j)) =l= 1;

Equation holds_before(i,j) "A tank holds the batch before it.";
holds_before(i,j)$(max_factor(i,j))..
    log(max_factor(i,j))
        - max_factor_big_m(i,j) * (1 - has_tank(j))
        + log_batch(i,j)
    =l= log_tank_size(j);

Equation holds_after(i,j) "A tank holds the batch after it.";
holds_after(i,j)$(max_factor(i,j))..
    log(max_factor(i,j))
        - max_factor_big_m(i,j) * (1 - has_tank(j))
        + log_batch(i,j+1)
    =l= log_tank_size(j);

Equation keeps_pace(i,j) "The time for a batch is at most the cycle of all units out of phase.";
keeps_pace(i,j)$(sum(t$(time_coefficient(i,j,t)), 1))..
    sum(t$(time_coefficient(i,j,t)), exp(log(time_coefficient(i,j,t))
        + batch_power(i,j,t) * log_batch(i,j)
        - batch_power(i,j,t) * log_in_phase(j)
        + sum(k$(rate_power(i,j,t,k)), rate_power(i,j,t,k) * log_size(j,k))
        - (log_out_of_phase(j) + log_pace(i) + log_batch(i,j)))) =l= 1;

Equation fits_horizon "The hours needed fit in the horizon.";
fits_horizon..
    sum(i$(demand(i)), exp(log(demand(i)) + log_pace(i) - (log(horizon)))) =l= 1;

Variables scaled_cost "cost of the plant, in cost_unit", cost "cost of the plant";
Equation pays "The cost is that of all its parts.";
pays.. scaled_cost =g=
    sum((j,k)$(item_has_list(j,k)), exp(log(capital_charge)
        + log(item_has_list(j,k))
        + log_out_of_phase(j)
        + log_in_phase(j)
        + log_item_list_price(j,k)
        - log(cost_unit)))
    + sum((j,k)$(item_has_curve(j,k)), exp(log(capital_charge)
        + log(item_has_curve(j,k))
        + log_out_of_phase(j)
        + log_in_phase(j)
        + log_item_curve_price(j,k)
        - log(cost_unit)))
    + sum(j$(tank_has_list(j)), exp(log(capital_charge)
        + log(tank_has_list(j))
        - tank_has_list_big_m(j) * (1 - has_tank(j))
        + log_tank_list_price(j)
        - log(cost_unit)))
    + sum(j$(tank_has_curve(j)), exp(log(capital_charge)
        + log(tank_has_curve(j))
        - tank_has_curve_big_m(j) * (1 - has_tank(j))
        + log_tank_curve_price(j)
        - log(cost_unit)))
    + sum((i,j,t)$(batch_cost(i,j,t) and demand(i)), exp(log(batch_cost(i,j,t))
        + log(demand(i))
        + load_power(i,j,t) * log_batch(i,j)
        - load_power(i,j,t) * log_in_phase(j)
        + sum(k$(size_power(i,j,t,k)), size_power(i,j,t,k) * log_size(j,k))
        - log(cost_unit)))
    + sum(i$(demand(i)), exp(log(hourly_cost) + log(demand(i)) + log_pace(i) - log(cost_unit)));

Model plant / all /;
option optCR = 1e-6;
solve plant using minlp minimizing scaled_cost;
abort$(plant.modelStat <> 1 and plant.modelStat <> 2 and plant.modelStat <> 8)
    "no design was found", plant.modelStat, plant.solveStat;
display$(plant.solveStat <> 1) "the solver stopped early: this design may not be the best";
cost.l = cost_unit * scaled_cost.l;
display cost.l;
Scalar investment "price of the equipment";
investment = sum((j,k)$(item_has_list(j,k)), exp(log(item_has_list(j,k))
        + log_out_of_phase.l(j)
        + log_in_phase.l(j)
        + log_item_list_price.l(j,k)))
    + sum((j,k)$(item_has_curve(j,k)), exp(log(item_has_curve(j,k))
        + log_out_of_phase.l(j)
        + log_in_phase.l(j)
        + log_item_curve_price.l(j,k)))
    + sum(j$(tank_has_list(j)), exp(log(tank_has_list(j))
        - tank_has_list_big_m(j) * (1 - has_tank.l(j))
        + log_tank_list_price.l(j)))
    + sum(j$(tank_has_curve(j)), exp(log(tank_has_curve(j))
        - tank_has_curve_big_m(j) * (1 - has_tank.l(j))
        + log_tank_curve_price.l(j)));
Scalar running_cost "cost of running the plant for one horizon";
running_cost = sum((i,j,t)$(batch_cost(i,j,t) and demand(i)), exp(log(batch_cost(i,j,t))
        + log(demand(i))
        + load_power(i,j,t) * log_batch.l(i,j)
        - load_power(i,j,t) * log_in_phase.l(j)
        + sum(k$(size_power(i,j,t,k)), size_power(i,j,t,k) * log_size.l(j,k))))
    + sum(i$(demand(i)), exp(log(hourly_cost) + log(demand(i)) + log_pace.l(i)));
display investment, running_cost;
Parameter best_out_of_phase(j) "units out of phase";
best_out_of_phase(j)$out_of_phase_range(j,'high') = exp(log_out_of_phase.l(j));
display best_out_of_phase;
Parameter best_in_phase(j) "units in phase";
best_in_phase(j)$in_phase_range(j,'high') = exp(log_in_phase.l(j));
display best_in_phase;
Parameter best_size(j,k) "size of an item in one unit";
best_size(j,k)$size_range(j,k,'high') = exp(log_size.l(j,k));
display best_size;
display has_tank.l;
Parameter best_tank_size(j) "size of the tank after the stage";
best_tank_size(j)$tank_size_range(j,'high') = exp(log_tank_size.l(j))$(has_tank.l(j) > 0.5);
display best_tank_size;
Parameter best_batch(i,j) "whole batch, in kg";
best_batch(i,j)$batch_range(i,j,'high') = exp(log_batch.l(i,j));
display best_batch;
Parameter best_pace(i) "hours that one kg takes";
best_pace(i)$pace_range(i,'high') = exp(log_pace.l(i));
display best_pace;
Parameter best_item_list_price(j,k) "price of one item, from its list";
best_item_list_price(j,k)$item_list_price_range(j,k,'high') = exp(log_item_list_price.l(j,k));
display best_item_list_price;
Parameter best_item_curve_price(j,k) "price of one item, from its curve";
best_item_curve_price(j,k)$item_curve_price_range(j,k,'high') = exp(log_item_curve_price.l(j,k));
display best_item_curve_price;
Parameter best_tank_list_price(j) "price of one tank, from its list";
best_tank_list_price(j)$tank_list_price_range(j,'high') = exp(log_tank_list_price.l(j));
display best_tank_list_price;
Parameter best_tank_curve_price(j) "price of one tank, from its curve";
best_tank_curve_price(j)$tank_curve_price_range(j,'high') = exp(log_tank_curve_price.l(j));
display best_tank_curve_price;
Parameter hours(i) "hours of each product";
hours(i) = exp(log(demand(i)) + log_pace.l(i))$(demand(i));
display hours;
