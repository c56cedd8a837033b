"""The verdict on a set: does some consistent model pass through its points, and if not, why not?

``residuals`` says what a kind of set must supply, and ``gamma_phi`` and ``phi_phi`` supply it at
low and at high pressure. ``readings``, ``search``, ``verdict`` and ``twin`` work on any such
residuals, and ``family`` on those of several sets together. ``constants`` holds every
threshold and prior.
"""
