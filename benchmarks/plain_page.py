"""What the Dispatch page cannot do without: a slider, two charts and a table."""

import plotly.graph_objects as go
import streamlit as st

demand = st.slider("Demand", 0, 1000, 500)
outputs = [demand * k / 21 for k in range(1, 7)]
left, right = st.columns(2)
left.plotly_chart(go.Figure(go.Bar(y=outputs)), key="bars")
right.plotly_chart(go.Figure(go.Scatter(y=outputs)), key="line")
st.dataframe({"Output": outputs})
