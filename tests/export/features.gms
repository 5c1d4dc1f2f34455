* The cheapest design of a multiproduct batch plant, as a convex MINLP in logarithms.
* Written by mbpd-dsl VERSION from the plant with fingerprint 142f5e140d3964a0.
*
* Plant: Dye works
* Currency: EUR
* The product 'navy_blue' is: Navy blue
*
* Masses are in kg and times in h. Sizes are in:
*   'reaction'.'reactor' L
*   'filtration'.'tank' L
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
    'navy_blue'
/;
Set k "items" /
    'reactor'
    'tank'
    'filter'
    'dryer'
/;
Set t "terms" /
    't1'
    't2'
/;
Set n "places in a list of values" / 1*3 /;
Set side "ends of a range" / low, high /;

Scalar cost_unit "unit of cost in the constraints" / 1000 /;
Parameter factor(i,j,k) "size of a vessel that one kg of batch needs" /
    'red'.'reaction'.'reactor' 4
    'navy_blue'.'reaction'.'reactor' 4
    'red'.'filtration'.'tank' 3
    'red'.'drying'.'dryer' 2
/;
Parameter max_ratio(j) "greatest ratio of the batches across the tank after a stage" /
    'reaction' 4
    'filtration' 10
/;
Parameter sum_factor(i,j) "size of a tank that one kg needs, where it holds both batches" /
    'red'.'reaction' 3
    'navy_blue'.'reaction' 3
/;
Parameter max_factor(i,j) "size of a tank that one kg needs, where it holds the larger batch" /
    'red'.'filtration' 2
    'navy_blue'.'filtration' 2
/;
Parameter time_coefficient(i,j,t) "coefficient of each term of the time for one batch, in h" /
    'red'.'reaction'.'t1' 14
    'red'.'reaction'.'t2' 0.1
    'navy_blue'.'reaction'.'t1' 20
    'navy_blue'.'reaction'.'t2' 0.1
    'red'.'filtration'.'t1' 0.5
    'red'.'filtration'.'t2' 0.02
    'navy_blue'.'filtration'.'t1' 0.5
    'navy_blue'.'filtration'.'t2' 0.02
    'red'.'drying'.'t1' 3
/;
Parameter batch_power(i,j,t) "power of B, the batch of one unit in phase, in that term" /
    'red'.'reaction'.'t2' 0.5
    'navy_blue'.'reaction'.'t2' 0.5
    'red'.'filtration'.'t2' 1
    'navy_blue'.'filtration'.'t2' 1
/;
Parameter rate_power(i,j,t,k) "power of R, the size of the rate item, in that term" /
    'red'.'filtration'.'t2'.'filter' -1
    'navy_blue'.'filtration'.'t2'.'filter' -1
/;
Parameter demand_sd(i) "standard deviation of the demand, in kg" /
    'red' 20000
/;
Parameter demand(i) "mass to make, in kg" /
    'red' 200000
    'navy_blue' 80000
/;
Scalar horizon "hours available" /
    6000
/;
Scalar z "standard deviations in reserve, for the service level" /
    1.2815515655446008
/;
Parameter item_cost(j,k,t) "coefficient of each term of the cost of one item" /
    'reaction'.'reactor'.'t1' 5000
    'reaction'.'reactor'.'t2' 450
    'filtration'.'tank'.'t1' 300
    'filtration'.'filter'.'t1' 2500
    'drying'.'dryer'.'t1' 900
/;
Parameter item_power(j,k,t) "power of the item's size in that term" /
    'reaction'.'reactor'.'t2' 0.6
    'filtration'.'tank'.'t1' 0.6
    'filtration'.'filter'.'t1' 0.8
    'drying'.'dryer'.'t1' 0.6
/;
Parameter tank_cost(j,t) "coefficient of each term of the cost of one tank" /
    'reaction'.'t1' 100
    'filtration'.'t1' 80
/;
Parameter tank_power(j,t) "power of the tank's size in that term" /
    'reaction'.'t1' 0.6
    'filtration'.'t1' 0.6
/;
Parameter sum_factor_big_m(i,j) "big-M of the terms in sum_factor" /
    'red'.'reaction' 4.22
    'navy_blue'.'reaction' 2.03
/;
Parameter max_factor_big_m(i,j) "big-M of the terms in max_factor" /
/;
Parameter tank_cost_big_m(j,t) "big-M of the terms in tank_cost" /
    'reaction'.'t1' 18.96
/;

* The range of each variable, as (least, greatest). They follow from the declared
* limits, from the rules, and from a ceiling on the cost of 300000.
* That is twice the cost of a checked design, so they cut off no optimum of these data.
* After a change to the data, export the plant again. A variable that bears on no
* optimum has one value, which suits every design.

Parameter out_of_phase_range(j,side) "units out of phase" /
    'reaction'.low 1, 'reaction'.high 3
    'filtration'.low 1, 'filtration'.high 2
    'drying'.low 1, 'drying'.high 1
/;
Variable log_out_of_phase(j) "logarithm: units out of phase";
log_out_of_phase.lo(j) = log(out_of_phase_range(j,'low') + 1$(not out_of_phase_range(j,'low')));
log_out_of_phase.up(j) = log(out_of_phase_range(j,'high') + 1$(not out_of_phase_range(j,'high')));
log_out_of_phase.l(j) = (log_out_of_phase.lo(j) + log_out_of_phase.up(j)) / 2;
Parameter out_of_phase_values(j,n) "the values allowed" /
    'reaction'.1 1, 'reaction'.2 2, 'reaction'.3 3
    'filtration'.1 1, 'filtration'.2 2
/;
Binary Variable pick_out_of_phase(j,n) "it has value n";
Equations one_out_of_phase(j), link_out_of_phase(j);
one_out_of_phase(j)$out_of_phase_values(j,'1').. sum(n$out_of_phase_values(j,n), pick_out_of_phase(j,n)) =e= 1;
link_out_of_phase(j)$out_of_phase_values(j,'1')..
    log_out_of_phase(j) =e= sum(n$out_of_phase_values(j,n), log(out_of_phase_values(j,n)) * pick_out_of_phase(j,n));

Parameter in_phase_range(j,side) "units in phase" /
    'reaction'.low 1, 'reaction'.high 2
    'filtration'.low 1, 'filtration'.high 1
    'drying'.low 1, 'drying'.high 1
/;
Variable log_in_phase(j) "logarithm: units in phase";
log_in_phase.lo(j) = log(in_phase_range(j,'low') + 1$(not in_phase_range(j,'low')));
log_in_phase.up(j) = log(in_phase_range(j,'high') + 1$(not in_phase_range(j,'high')));
log_in_phase.l(j) = (log_in_phase.lo(j) + log_in_phase.up(j)) / 2;
Parameter in_phase_values(j,n) "the values allowed" /
    'reaction'.1 1, 'reaction'.2 2
/;
Binary Variable pick_in_phase(j,n) "it has value n";
Equations one_in_phase(j), link_in_phase(j);
one_in_phase(j)$in_phase_values(j,'1').. sum(n$in_phase_values(j,n), pick_in_phase(j,n)) =e= 1;
link_in_phase(j)$in_phase_values(j,'1')..
    log_in_phase(j) =e= sum(n$in_phase_values(j,n), log(in_phase_values(j,n)) * pick_in_phase(j,n));

Parameter size_range(j,k,side) "size of an item in one unit" /
    'reaction'.'reactor'.low 1000, 'reaction'.'reactor'.high 4000
    'filtration'.'tank'.low 200, 'filtration'.'tank'.high 24100
    'filtration'.'filter'.low 0.379, 'filtration'.'filter'.high 40
    'drying'.'dryer'.low 227, 'drying'.'dryer'.high 12400
/;
Variable log_size(j,k) "logarithm: size of an item in one unit";
log_size.lo(j,k) = log(size_range(j,k,'low') + 1$(not size_range(j,k,'low')));
log_size.up(j,k) = log(size_range(j,k,'high') + 1$(not size_range(j,k,'high')));
log_size.l(j,k) = (log_size.lo(j,k) + log_size.up(j,k)) / 2;
Parameter size_values(j,k,n) "the values allowed" /
    'reaction'.'reactor'.1 1000, 'reaction'.'reactor'.2 2500, 'reaction'.'reactor'.3 4000
/;
Binary Variable pick_size(j,k,n) "it has value n";
Equations one_size(j,k), link_size(j,k);
one_size(j,k)$size_values(j,k,'1').. sum(n$size_values(j,k,n), pick_size(j,k,n)) =e= 1;
link_size(j,k)$size_values(j,k,'1')..
    log_size(j,k) =e= sum(n$size_values(j,k,n), log(size_values(j,k,n)) * pick_size(j,k,n));

Parameter has_tank_range(j,side) "whether a tank follows the stage" /
    'reaction'.high 1
    'filtration'.low 1, 'filtration'.high 1
/;
Binary Variable has_tank(j) "whether a tank follows the stage";
has_tank.lo(j) = has_tank_range(j,'low');
has_tank.up(j) = has_tank_range(j,'high');

Parameter tank_size_range(j,side) "size of the tank after the stage" /
    'reaction'.low 710, 'reaction'.high 30100
    'filtration'.low 227, 'filtration'.high 16100
/;
Variable log_tank_size(j) "logarithm: size of the tank after the stage";
log_tank_size.lo(j) = log(tank_size_range(j,'low') + 1$(not tank_size_range(j,'low')));
log_tank_size.up(j) = log(tank_size_range(j,'high') + 1$(not tank_size_range(j,'high')));
log_tank_size.l(j) = (log_tank_size.lo(j) + log_tank_size.up(j)) / 2;

Parameter batch_range(i,j,side) "whole batch, in kg" /
    'red'.'reaction'.low 189, 'red'.'reaction'.high 2010
    'red'.'filtration'.low 47.3, 'red'.'filtration'.high 8010
    'red'.'drying'.low 113, 'red'.'drying'.high 6160
    'navy_blue'.'reaction'.low 103, 'navy_blue'.'reaction'.high 900
    'navy_blue'.'filtration'.low 100, 'navy_blue'.'filtration'.high 900
    'navy_blue'.'drying'.low 100, 'navy_blue'.'drying'.high 900
/;
Variable log_batch(i,j) "logarithm: whole batch, in kg";
log_batch.lo(i,j) = log(batch_range(i,j,'low') + 1$(not batch_range(i,j,'low')));
log_batch.up(i,j) = log(batch_range(i,j,'high') + 1$(not batch_range(i,j,'high')));
log_batch.l(i,j) = (log_batch.lo(i,j) + log_batch.up(i,j)) / 2;

Parameter pace_range(i,side) "hours that one kg takes" /
    'red'.low 0.00286, 'red'.high 0.0264
    'navy_blue'.low 0.00819, 'navy_blue'.high 0.067
/;
Variable log_pace(i) "logarithm: hours that one kg takes";
log_pace.lo(i) = log(pace_range(i,'low') + 1$(not pace_range(i,'low')));
log_pace.up(i) = log(pace_range(i,'high') + 1$(not pace_range(i,'high')));
log_pace.l(i) = (log_pace.lo(i) + log_pace.up(i)) / 2;

Parameter spread_range(side) "standard deviation of the hours" /
    low 57.2, high 528
/;
Variable log_spread "logarithm: standard deviation of the hours";
log_spread.lo = log(spread_range('low') + 1$(not spread_range('low')));
log_spread.up = log(spread_range('high') + 1$(not spread_range('high')));
log_spread.l = (log_spread.lo + log_spread.up) / 2;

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

Equation variance "The variances add up.";
variance..
    sum(i$(demand_sd(i)), exp(2 * log(demand_sd(i)) + 2 * log_pace(i) - (2 * log_spread))) =l= 1;

Equation fits_horizon "The hours needed fit in the horizon.";
fits_horizon..
    sum(i$(demand(i)), exp(log(demand(i)) + log_pace(i) - (log(horizon))))
    + exp(log(z) + log_spread - (log(horizon))) =l= 1;

Variables scaled_cost "cost of the plant, in cost_unit", cost "cost of the plant";
Equation pays "The cost is that of all its parts.";
pays.. scaled_cost =g=
    sum((j,k,t)$(item_cost(j,k,t)), exp(log(item_cost(j,k,t))
        + log_out_of_phase(j)
        + log_in_phase(j)
        + item_power(j,k,t) * log_size(j,k)
        - log(cost_unit)))
    + sum((j,t)$(tank_cost(j,t)), exp(log(tank_cost(j,t))
        - tank_cost_big_m(j,t) * (1 - has_tank(j))
        + tank_power(j,t) * log_tank_size(j)
        - log(cost_unit)));

Model plant / all /;
option optCR = 1e-6;
solve plant using minlp minimizing scaled_cost;
abort$(plant.modelStat <> 1 and plant.modelStat <> 2 and plant.modelStat <> 8)
    "no design was found", plant.modelStat, plant.solveStat;
display$(plant.solveStat <> 1) "the solver stopped early: this design may not be the best";
cost.l = cost_unit * scaled_cost.l;
display cost.l;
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
Parameter best_spread "standard deviation of the hours";
best_spread$spread_range('high') = exp(log_spread.l);
display best_spread;
Parameter hours(i) "hours of each product";
hours(i) = exp(log(demand(i)) + log_pace.l(i))$(demand(i));
display hours;
