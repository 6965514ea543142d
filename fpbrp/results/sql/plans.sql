-- One plan for each weighting, method and budget, from the cells that the jobs solved.
-- A solve that was stopped takes a smaller budget's plan if that is better.
CREATE OR REPLACE TABLE plans AS
WITH distinct_cells AS (
    FROM cells
    WHERE isfinite(budget)
    -- A share of the total cost may equal a sum.
    QUALIFY row_number() OVER (PARTITION BY weighting, method, budget ORDER BY seconds DESC) = 1
), with_source AS (
    SELECT *,
        CASE WHEN status = 'time_limit' AND NOT limited AND max(objective) OVER smaller > objective
            THEN arg_max(budget, (objective, -budget)) FILTER (objective IS NOT NULL) OVER smaller
            ELSE budget
        END AS source_budget
    FROM distinct_cells
    WINDOW smaller AS (
        PARTITION BY weighting, method ORDER BY budget
        ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    )
)
SELECT
    cell.* EXCLUDE (source_budget, objective, bound, gap, spent, n_projects, accessible, plan),
    source.objective, source.spent, source.n_projects, source.accessible, source.plan,
    if(source.budget = cell.budget, cell.bound, greatest(cell.bound, source.objective)) AS bound,
    CASE
        WHEN source.budget = cell.budget THEN cell.gap
        WHEN cell.bound <= source.objective THEN 0
        ELSE (cell.bound - source.objective) / abs(source.objective)
    END AS gap
FROM with_source AS cell
JOIN distinct_cells AS source
    ON (source.weighting, source.method, source.budget)
        = (cell.weighting, cell.method, cell.source_budget);

-- Each weighting's objective today, and at most: with no budget and no limits.
CREATE OR REPLACE TABLE maxima AS
SELECT weightings.*, most, status
FROM weightings
JOIN (
    SELECT weighting, max(objective) AS most, any_value(status) FILTER (isinf(budget)) AS status
    FROM cells
    GROUP BY weighting
) USING (weighting)
ORDER BY weighting_order;

-- The plans of the study's own method, numbered in the order of the result tables.
CREATE OR REPLACE TABLE study_plans AS
SELECT plans.*, weighting_order, today, most,
    row_number() OVER (ORDER BY weighting_order, budget) AS plan_order
FROM plans
JOIN maxima USING (weighting)
WHERE method = $method
ORDER BY plan_order;
