"""The network as equations: AC and DC power flow, and the sensitivity of losses."""
