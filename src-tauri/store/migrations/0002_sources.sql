-- Sources and their links, nested and rule groups, start dates, and time zones.

-- An IANA name. Null is UTC.
ALTER TABLE organisations ADD COLUMN time_zone TEXT;

ALTER TABLE memberships ADD COLUMN starts_at TEXT;
