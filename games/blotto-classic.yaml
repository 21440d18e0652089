# On each field, whoever has more units wins its value from the other.
name: Colonel Blotto
kind: blotto
fields: 10
attacker: {budget: 50}
defender: {budget: 40}
values: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
