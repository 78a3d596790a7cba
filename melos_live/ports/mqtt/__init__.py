"""This package sends and receives MQTT, for installations that span machines."""
