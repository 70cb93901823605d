-- Times are seconds since 1970. Each BLOB is JSON, compressed with zlib.

CREATE TABLE workspaces (
  id TEXT PRIMARY KEY,                -- It is also the key of the address that edits.
  look_key TEXT NOT NULL UNIQUE,
  floor_key TEXT NOT NULL UNIQUE,
  maker TEXT NOT NULL,                -- The browser whose limit it counts against.
  original TEXT,                      -- For a what-if, the workspace that it is a copy of.
  is_sample INTEGER NOT NULL,         -- Nobody has changed it yet.
  name TEXT NOT NULL DEFAULT '',      -- This and the next two describe the latest version.
  orders INTEGER NOT NULL DEFAULT 0,
  is_in_use INTEGER NOT NULL DEFAULT 0,
  changed REAL NOT NULL,
  revision INTEGER NOT NULL DEFAULT 0, -- Counts the writes that other browsers must hear of.
  size INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX workspaces_by_maker ON workspaces (maker);

CREATE TABLE versions (
  workspace TEXT NOT NULL REFERENCES workspaces ON DELETE CASCADE,
  number INTEGER NOT NULL,
  revision INTEGER NOT NULL,          -- The workspace's, when this was last written.
  saved REAL NOT NULL,
  author TEXT NOT NULL,
  reverts INTEGER,                    -- For an Undo or a Redo, the version that it takes back.
  what TEXT NOT NULL,
  plan BLOB NOT NULL,
  tables BLOB NOT NULL,
  PRIMARY KEY (workspace, number)
);

-- What has no versions: a workspace's pins and layout, and a browser's answers and practice.
CREATE TABLE parts (
  owner TEXT NOT NULL,
  name TEXT NOT NULL,
  revision INTEGER NOT NULL,
  data BLOB,                          -- NULL once it is removed.
  PRIMARY KEY (owner, name)
);

CREATE TABLE visits (
  browser TEXT NOT NULL,
  workspace TEXT NOT NULL REFERENCES workspaces ON DELETE CASCADE,
  access INTEGER NOT NULL,            -- The most that the browser's addresses have allowed.
  visited REAL NOT NULL,
  PRIMARY KEY (browser, workspace)
);
CREATE INDEX visits_by_workspace ON visits (workspace);

-- A row for each job of a finished load, once it has left the scenario.
CREATE TABLE history (
  workspace TEXT NOT NULL REFERENCES workspaces ON DELETE CASCADE,
  version INTEGER NOT NULL,           -- The last that added the row, undid that or redid it.
  is_undone INTEGER NOT NULL DEFAULT 0,
  came_out TEXT NOT NULL,
  names TEXT NOT NULL,                -- The order's and the job's, in lower case, for searching.
  data TEXT NOT NULL
);
CREATE INDEX history_by_time ON history (workspace, came_out);
CREATE INDEX history_by_version ON history (workspace, version);
