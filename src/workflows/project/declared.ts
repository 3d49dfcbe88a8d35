// What a project asks of a network. The project file's schema says what each field means.

export interface DeclaredDar {
  path: string;
  participants?: string[];
}

export interface DeclaredParty {
  name: string;
  participant?: string;
  external?: boolean;
}

export interface DeclaredUser {
  id: string;
  participant?: string;
  primaryParty?: string;
  actAs?: string[];
  readAs?: string[];
  admin?: boolean;
}

export interface DeclaredScript {
  dar: string;
  name: string;
  input?: unknown;
  participant?: string;
}

export interface Declarations {
  file: string;
  dars: DeclaredDar[];
  parties: DeclaredParty[];
  users: DeclaredUser[];
  scripts?: DeclaredScript[];
}
