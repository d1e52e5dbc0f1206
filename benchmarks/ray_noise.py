"""How much each plant's seasonal absorbed PAR varies between ray seeds."""

import numpy as np

import fspm

SEEDS = 5
FIXED_STRUCTURE = {
    "unlimited_carbon": True,
    "crop.soybean.parameters.shade_avoidance.elongation": 1,
    "crop.soybean.parameters.branching.ranks": [0, 0],
}


def absorbed(name, changes, seed):
    simulation = fspm.Simulation(fspm.load_scenario(name, {**changes, "light.seed": seed}))
    simulation.run()
    return {crop: plants.absorbed_par for crop, plants in simulation.crops.items()}


def variation(values):
    return 100 * values.std(axis=0, ddof=1) / values.mean(axis=0)


if __name__ == "__main__":
    for name, changes in (("single-plant", {}), ("intercrop", {}), ("intercrop", FIXED_STRUCTURE)):
        runs = [absorbed(name, changes, seed) for seed in range(SEEDS)]
        for crop in runs[0]:
            light = np.array([run[crop] for run in runs])
            each = variation(light)
            print(
                f"{name}{', growth independent of light' * bool(changes)}, {crop}: "
                f"median plant {np.median(each):.2f} %, worst {each.max():.2f} %, "
                f"crop {variation(light.sum(axis=1)):.2f} %"
            )
