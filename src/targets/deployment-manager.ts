/** A Portal deployment or a staging repository. */
export interface RemoteDeployment {
  id: string;
  name: string;
  /** The state as the server names it. */
  state: string;
  /** The reasons why it was rejected, by module or by rule. */
  errors?: Record<string, string[]>;
}

/** What `deployer deployments` does at a server where uploads wait before they are published. */
export interface DeploymentManager {
  /** The server's names for the states that can be published, that can be dropped, and that are public. */
  states: Record<'publishable' | 'droppable' | 'public', readonly string[]>;
  list(): Promise<RemoteDeployment[]>;
  status(id: string): Promise<RemoteDeployment | undefined>;
  publish(deployment: RemoteDeployment): Promise<void>;
  drop(deployment: RemoteDeployment): Promise<void>;
  /** Returns the id of the newest deployment that a run in this project has made. */
  latestId(): string | undefined;
  /** Records in the state folder that a deployment has been published or dropped. */
  record(action: 'publish' | 'drop', id: string): void;
}
