-- Erases a job. A worker that is running it finds that its ticket is void.
local job = read(JOB .. ARGV[1])
if job then erase(job) end
