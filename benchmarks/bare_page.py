"""The least that Streamlit can do: one slider and one Plotly chart."""

import plotly.graph_objects as go
import streamlit as st

demand = st.slider("Demand", 0, 1000, 500)
st.plotly_chart(go.Figure(go.Bar(y=[demand * k / 21 for k in range(1, 7)])), key="chart")
