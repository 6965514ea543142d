-- Each listed plan's projects, in order. `project` is a project's number.
SELECT chosen.* EXCLUDE (plan_order, project), projects.project
FROM (SELECT * EXCLUDE (plan), unnest(plan) AS project FROM listed_plans) AS chosen
JOIN projects USING (project)
ORDER BY chosen.plan_order, CASE WHEN $by_barrier_id THEN barrier_id END, projects.project;
