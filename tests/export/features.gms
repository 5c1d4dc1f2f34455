* The cheapest design of a multiproduct batch plant, as a convex MINLP in logarithms.
* Written by mbpd-dsl VERSION from the plant with fingerprint 142f5e140d3964a0.
*
* Plant: Dye works
* Currency: EUR
* The product 'navy_blue' is: Navy blue
*
* Masses are in kg and times in h. A pace is the hours that one kg takes. Sizes are in:
*   'reaction'.'reactor' L
*   'reaction'.'tank_2' L
*   'filtration'.'tank' L
*   'filtration'.'filter' m2
*   'filtration'.'tank_2' L
*   'drying'.'dryer' L

$onEmpty
$offDigit

* The ordered sets come first, so that no label of another set can upset their order.
Set n "numbers of units, or places in a catalogue" / 1*3 /;
Set j "stages, in order" /
    'reaction'
    'filtration'
    'drying'
/;
Set i "products" /
    'red'
    'navy_blue'
/;
Set k "names of items" /
    'tank_2'
    'reactor'
    'tank'
    'filter'
    'dryer'
/;
Set t "terms of a formula" / t1*t2 /;
Set side "ends of a range" / low, high /;
Set field "a coefficient, and the powers of V, B and R" / coef, pV, pB, pR /;

Scalar horizon "hours available" / 6000 /;
Scalar z "standard deviations in reserve, for the service level" / 1.2815515655446008 /;
Scalar costUnit "unit of cost in the constraints" / 100 /;

Parameter demand(i) "mass to make" /
    'red' 200000
    'navy_blue' 80000
/;
Parameter demandSd(i) "standard deviation of the demand" /
    'red' 20000
/;
Parameter batchLimit(i,side) "limits on the batch" /
    'red'.high inf
    'navy_blue'.low 100, 'navy_blue'.high 900
/;

Parameter outOfPhase(j,side) "limits on the units out of phase" /
    'reaction'.low 1, 'reaction'.high 3
    'filtration'.low 1, 'filtration'.high 2
    'drying'.low 1, 'drying'.high 1
/;
Parameter inPhase(j,side) "limits on the units in phase" /
    'reaction'.low 1, 'reaction'.high 2
    'filtration'.low 1, 'filtration'.high 1
    'drying'.low 1, 'drying'.high 1
/;
Parameter timeTerm(i,j,t,field) "time for one batch: the sum of coef B^pB R^pR" /
    'red'.'reaction'.t1.coef 14
    'red'.'reaction'.t2.coef 0.1, 'red'.'reaction'.t2.pB 0.5
    'red'.'filtration'.t1.coef 0.5
    'red'.'filtration'.t2.coef 0.02, 'red'.'filtration'.t2.pB 1, 'red'.'filtration'.t2.pR -1
    'red'.'drying'.t1.coef 3
    'navy_blue'.'reaction'.t1.coef 20
    'navy_blue'.'reaction'.t2.coef 0.1, 'navy_blue'.'reaction'.t2.pB 0.5
    'navy_blue'.'filtration'.t1.coef 0.5
    'navy_blue'.'filtration'.t2.coef 0.02
    'navy_blue'.'filtration'.t2.pB 1
    'navy_blue'.'filtration'.t2.pR -1
/;

Set item(j,k) "vessels, rate items and tanks" /
    'reaction'.'reactor'
    'reaction'.'tank_2'
    'filtration'.'tank'
    'filtration'.'filter'
    'filtration'.'tank_2'
    'drying'.'dryer'
/;
Set rate(j,k) "rate items" /
    'filtration'.'filter'
/;
Parameter costTerm(j,k,t,field) "cost of one item: the sum of coef V^pV" /
    'reaction'.'reactor'.t1.coef 5000
    'reaction'.'reactor'.t2.coef 450, 'reaction'.'reactor'.t2.pV 0.6
    'reaction'.'tank_2'.t1.coef 100, 'reaction'.'tank_2'.t1.pV 0.6
    'filtration'.'tank'.t1.coef 300, 'filtration'.'tank'.t1.pV 0.6
    'filtration'.'filter'.t1.coef 2500, 'filtration'.'filter'.t1.pV 0.8
    'filtration'.'tank_2'.t1.coef 80, 'filtration'.'tank_2'.t1.pV 0.6
    'drying'.'dryer'.t1.coef 900, 'drying'.'dryer'.t1.pV 0.6
/;
Parameter sizeLimit(j,k,side) "limits on the size" /
    'reaction'.'reactor'.low 1000, 'reaction'.'reactor'.high 4000
    'reaction'.'tank_2'.high inf
    'filtration'.'tank'.low 200, 'filtration'.'tank'.high inf
    'filtration'.'filter'.high 40
    'filtration'.'tank_2'.high inf
    'drying'.'dryer'.high inf
/;
Parameter catalogue(j,k,n) "sizes on offer" /
    'reaction'.'reactor'.1 1000, 'reaction'.'reactor'.2 2500, 'reaction'.'reactor'.3 4000
/;
Parameter factor(j,k,i) "size needed for each kg of batch" /
    'reaction'.'reactor'.'red' 4, 'reaction'.'reactor'.'navy_blue' 4
    'reaction'.'tank_2'.'red' 3, 'reaction'.'tank_2'.'navy_blue' 3
    'filtration'.'tank'.'red' 3
    'filtration'.'tank_2'.'red' 2, 'filtration'.'tank_2'.'navy_blue' 2
    'drying'.'dryer'.'red' 2
/;

Set tank(j,k) "tanks, by the stage that each follows" /
    'reaction'.'tank_2'
    'filtration'.'tank_2'
/;
Set required(j) "tanks that must be installed" /
    'filtration'
/;
Set holdsSum(j) "tanks that hold both batches, and not just the larger" /
    'reaction'
/;
Parameter maxRatio(j) "largest ratio of the batches across a tank" /
    'reaction' 4
    'filtration' 10
/;

* Bounds on the logarithms, rounded outwards. They follow from the declared limits, from
* the horizon, which no product may overrun alone, and from a ceiling on the cost, which
* no item may exceed alone. They cut off no optimum of these data: after a change to the
* data, export the plant again. The big-M of a tank is the ratio of its greatest need to
* its least size.
* The ceiling is 232946.9, the cost of a feasible design with no optional tank.
* A product has no batch here if its batch bears on no size, and no pace if it takes no
* time. An item has no size here if nothing needs it: its size is 0.
Parameter sizeBound(j,k,side) "bounds on the logarithm of the size" /
    'reaction'.'reactor'.low 6.9, 'reaction'.'reactor'.high 8.3
    'reaction'.'tank_2'.low 6.48, 'reaction'.'tank_2'.high 10.31
    'filtration'.'tank'.low 5.29, 'filtration'.'tank'.high 10.09
    'filtration'.'filter'.low -0.98, 'filtration'.'filter'.high 3.69
    'filtration'.'tank_2'.low 5.41, 'filtration'.'tank_2'.high 9.69
    'drying'.'dryer'.low 5.41, 'drying'.'dryer'.high 9.27
/;
Parameter batchBound(i,j,side) "bounds on the logarithm of the batch" /
    'red'.'reaction'.low 5.16, 'red'.'reaction'.high 7.61
    'red'.'filtration'.low 3.78, 'red'.'filtration'.high 8.99
    'red'.'drying'.low 4.72, 'red'.'drying'.high 8.57
    'navy_blue'.'reaction'.low 4.6, 'navy_blue'.'reaction'.high 6.81
    'navy_blue'.'filtration'.low 4.6, 'navy_blue'.'filtration'.high 6.81
    'navy_blue'.'drying'.low 4.6, 'navy_blue'.'drying'.high 6.81
/;
Parameter paceBound(i,side) "bounds on the logarithm of the pace" /
    'red'.low -6.07, 'red'.high -3.62
    'navy_blue'.low -4.91, 'navy_blue'.high -2.59
/;

Sets
    made(i)          "products that take time"
    batched(i)       "products whose batch bears on the sizes"
    sized(j,k)       "items with a size above 0"
    listed(j,k)      "items from a catalogue"
    site(j)          "stages that a tank may follow"
    stored(i,j,k)    "batches that need room in a tank"
    outChoice(j,n)   "allowed numbers of units out of phase"
    inChoice(j,n)    "allowed numbers of units in phase"
    timed(i,j,t)     "terms of the times"
    priced(j,k,t)    "terms of the costs";

made(i) = yes$(paceBound(i,'high') > paceBound(i,'low'));
batched(i) = yes$sum(j, batchBound(i,j,'high') - batchBound(i,j,'low'));
sized(j,k) = yes$(sizeBound(j,k,'high') > sizeBound(j,k,'low'));
listed(j,k) = yes$catalogue(j,k,'1');
site(j) = yes$maxRatio(j);
stored(i,j,k) = yes$(batched(i) and tank(j,k) and factor(j,k,i));
timed(i,j,t) = yes$timeTerm(i,j,t,'coef');
priced(j,k,t) = yes$(costTerm(j,k,t,'coef') and (sized(j,k) or costTerm(j,k,t,'pV') = 0));
outChoice(j,n) = yes$(ord(n) >= outOfPhase(j,'low') and ord(n) <= outOfPhase(j,'high'));
inChoice(j,n) = yes$(ord(n) >= inPhase(j,'low') and ord(n) <= inPhase(j,'high'));

Variables
    logOut(j)        "logarithm of the units out of phase"
    logIn(j)         "logarithm of the units in phase"
    logSize(j,k)     "logarithm of the size"
    logBatch(i,j)    "logarithm of the whole batch"
    logPace(i)       "logarithm of the hours that one kg takes"
    logReserve       "logarithm of the share of the horizon in reserve"
    scaledCost       "cost of the plant, in costUnit"
    cost             "cost of the plant";
Positive Variable
    itemCost(j,k)    "cost of all copies of an item, in costUnit";
Binary Variables
    pickOut(j,n)     "the stage has n units out of phase"
    pickIn(j,n)      "the stage has n units in phase"
    pickSize(j,k,n)  "the item has size n of its catalogue"
    hasTank(j)       "a tank follows the stage";

logOut.lo(j) = log(outOfPhase(j,'low'));
logOut.up(j) = log(outOfPhase(j,'high'));
logIn.lo(j) = log(inPhase(j,'low'));
logIn.up(j) = log(inPhase(j,'high'));
logSize.lo(j,k) = sizeBound(j,k,'low');
logSize.up(j,k) = sizeBound(j,k,'high');
logSize.lo(j,k)$(sized(j,k) and sizeLimit(j,k,'low'))
    = max(logSize.lo(j,k), log(sizeLimit(j,k,'low')));
logSize.up(j,k)$(sized(j,k) and sizeLimit(j,k,'high') < inf)
    = min(logSize.up(j,k), log(sizeLimit(j,k,'high')));
logBatch.lo(i,j) = batchBound(i,j,'low');
logBatch.up(i,j) = batchBound(i,j,'high');
logBatch.lo(i,j)$(batched(i) and batchLimit(i,'low'))
    = max(logBatch.lo(i,j), log(batchLimit(i,'low')));
logBatch.up(i,j)$(batched(i) and batchLimit(i,'high') < inf)
    = min(logBatch.up(i,j), log(batchLimit(i,'high')));
logPace.lo(i) = paceBound(i,'low');
logPace.up(i) = paceBound(i,'high');
logReserve.up = 0;
logReserve.lo$card(demandSd)
    = min(0, smax(i$demandSd(i), log(z*demandSd(i)/horizon) + logPace.lo(i)));
hasTank.fx(j)$required(j) = 1;

* Start in the middle of each range.
logSize.l(j,k) = (logSize.lo(j,k) + logSize.up(j,k))/2;
logBatch.l(i,j) = (logBatch.lo(i,j) + logBatch.up(i,j))/2;
logPace.l(i) = (logPace.lo(i) + logPace.up(i))/2;

Parameters
    bigM(i,j,k)      "how far an absent tank may fall short, in logarithms"
    leastCost(j,k)   "cost of a tank at its least size, in costUnit";

bigM(i,j,k)$stored(i,j,k) = max(0, log(factor(j,k,i)) + log(2)$holdsSum(j)
    + min(logBatch.up(i,j), logBatch.up(i,j+1)) - logSize.lo(j,k));
leastCost(j,k)$tank(j,k) = sum(t$priced(j,k,t),
    exp(log(costTerm(j,k,t,'coef')/costUnit) + costTerm(j,k,t,'pV')*logSize.lo(j,k)));

Equations
    oneOut(j)           "one number of units out of phase"
    oneIn(j)            "one number of units in phase"
    oneSize(j,k)        "one size from a catalogue"
    linkOut(j)          "the logarithm of the chosen number out of phase"
    linkIn(j)           "the logarithm of the chosen number in phase"
    linkSize(j,k)       "the logarithm of the chosen size"
    vesselHolds(i,j,k)  "a vessel holds its part of the batch"
    sameBatch(i,j)      "a batch changes only across a tank"
    ratioDown(i,j)      "a batch falls by at most the ratio of the tank"
    ratioUp(i,j)        "a batch rises by at most the ratio of the tank"
    holdsBoth(i,j,k)    "a tank holds the batches on both sides"
    holdsBefore(i,j,k)  "a tank holds the batch before it"
    holdsAfter(i,j,k)   "a tank holds the batch after it"
    keepsPace(i,j)      "the time for a batch is at most units out of phase x pace x batch"
    reserve             "hours in reserve for uncertain demand"
    fitsHorizon         "the campaigns and the reserve fit in the horizon"
    paysForItem(j,k)    "cost of a vessel or a rate item"
    paysForTank(j,k)    "an absent tank falls to its least size, whose cost is refunded in full"
    totalCost           "cost of the plant, in costUnit";

oneOut(j).. sum(n$outChoice(j,n), pickOut(j,n)) =e= 1;
oneIn(j).. sum(n$inChoice(j,n), pickIn(j,n)) =e= 1;
oneSize(j,k)$listed(j,k).. sum(n$catalogue(j,k,n), pickSize(j,k,n)) =e= 1;
linkOut(j).. logOut(j) =e= sum(n$outChoice(j,n), log(ord(n))*pickOut(j,n));
linkIn(j).. logIn(j) =e= sum(n$inChoice(j,n), log(ord(n))*pickIn(j,n));
linkSize(j,k)$listed(j,k)..
    logSize(j,k) =e= sum(n$catalogue(j,k,n), log(catalogue(j,k,n))*pickSize(j,k,n));

vesselHolds(i,j,k)$(batched(i) and factor(j,k,i) and not tank(j,k))..
    logSize(j,k) =g= log(factor(j,k,i)) + logBatch(i,j) - logIn(j);

sameBatch(i,j)$(batched(i) and ord(j) < card(j) and not site(j))..
    logBatch(i,j) =e= logBatch(i,j+1);
ratioDown(i,j)$(batched(i) and site(j))..
    logBatch(i,j) - logBatch(i,j+1) =l= log(maxRatio(j))*hasTank(j);
ratioUp(i,j)$(batched(i) and site(j))..
    logBatch(i,j+1) - logBatch(i,j) =l= log(maxRatio(j))*hasTank(j);

holdsBoth(i,j,k)$(stored(i,j,k) and holdsSum(j))..
    exp(log(factor(j,k,i)) + logBatch(i,j) - logSize(j,k) - bigM(i,j,k)*(1 - hasTank(j)))
    + exp(log(factor(j,k,i)) + logBatch(i,j+1) - logSize(j,k) - bigM(i,j,k)*(1 - hasTank(j)))
    =l= 1;
holdsBefore(i,j,k)$(stored(i,j,k) and not holdsSum(j))..
    logSize(j,k) =g= log(factor(j,k,i)) + logBatch(i,j) - bigM(i,j,k)*(1 - hasTank(j));
holdsAfter(i,j,k)$(stored(i,j,k) and not holdsSum(j))..
    logSize(j,k) =g= log(factor(j,k,i)) + logBatch(i,j+1) - bigM(i,j,k)*(1 - hasTank(j));

keepsPace(i,j)$timed(i,j,'t1')..
    sum(t$timed(i,j,t), exp(log(timeTerm(i,j,t,'coef'))
        + timeTerm(i,j,t,'pB')*(logBatch(i,j) - logIn(j))
        + timeTerm(i,j,t,'pR')*sum(k$rate(j,k), logSize(j,k))
        - logOut(j) - logPace(i) - logBatch(i,j))) =l= 1;

reserve$card(demandSd)..
    sum(i$demandSd(i), exp(2*(log(z*demandSd(i)/horizon) + logPace(i) - logReserve))) =l= 1;
fitsHorizon$card(made)..
    sum(i$demand(i), exp(log(demand(i)/horizon) + logPace(i)))
    + exp(logReserve)$card(demandSd) =l= 1;

paysForItem(j,k)$(item(j,k) and not tank(j,k))..
    itemCost(j,k) =g= sum(t$priced(j,k,t), exp(log(costTerm(j,k,t,'coef')/costUnit)
        + costTerm(j,k,t,'pV')*logSize(j,k) + logOut(j) + logIn(j)));
paysForTank(j,k)$tank(j,k)..
    itemCost(j,k) =g= sum(t$priced(j,k,t), exp(log(costTerm(j,k,t,'coef')/costUnit)
        + costTerm(j,k,t,'pV')*logSize(j,k))) - leastCost(j,k)*(1 - hasTank(j));

totalCost.. scaledCost =e= sum((j,k)$item(j,k), itemCost(j,k));

Model plant / all /;
option optCR = 1e-6;
solve plant using minlp minimizing scaledCost;
abort$(plant.modelStat <> 1 and plant.modelStat <> 2 and plant.modelStat <> 8)
    "no design was found", plant.modelStat, plant.solveStat;
display$(plant.solveStat <> 1) "the solver stopped early: this design may not be the best";
cost.l = costUnit*scaledCost.l;

Parameters
    unitsOut(j)      "units out of phase"
    unitsIn(j)       "units in phase"
    itemSize(j,k)    "size of each item, and of each installed tank"
    batch(i,j)       "whole batch, for the products whose batch bears on the sizes"
    hours(i)         "hours of each campaign";

unitsOut(j) = round(exp(logOut.l(j)));
unitsIn(j) = round(exp(logIn.l(j)));
itemSize(j,k)$(sized(j,k) and (hasTank.l(j) > 0.5 or not tank(j,k))) = exp(logSize.l(j,k));
batch(i,j)$batched(i) = exp(logBatch.l(i,j));
hours(i) = demand(i)*exp(logPace.l(i));
display cost.l, unitsOut, unitsIn, hasTank.l, itemSize, batch, hours;
