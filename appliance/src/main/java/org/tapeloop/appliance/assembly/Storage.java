package org.tapeloop.appliance.assembly;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.tapeloop.appliance.state.Media;
import org.tapeloop.appliance.state.StoredLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.robot.InventoryStore;
import org.tapeloop.changer.robot.UnsavedInventory;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Worker;
import org.tapeloop.scsi.unit.SavedState;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.drive.Medium;

/** Where a library keeps its cartridges, its inventory, and each device's saved mode pages and reservations. */
public record Storage(CartridgeStore cartridges, InventoryStore inventory, SavedStates savedStates) {

    /** Opens the saved state of the device with a name, which stores its changes on that device's worker. */
    public interface SavedStates {
        SavedState open(String device, Worker worker) throws IOException;
    }

    /**
     * Storage for a simulated library that never restarts. It makes a blank cartridge for each label, of the kind that the
     * label names, and starts it in the element given.
     */
    public static Storage stocked(
            StoredLibrary stored, CartridgeStore cartridges, Map<String, Element> places, Scheduler scheduler)
            throws IOException {
        List<Placement> placements = new ArrayList<>();
        // Sorted, so that a seed gives the same run whatever the map's order.
        for (Map.Entry<String, Element> place : new TreeMap<>(places).entrySet()) {
            String label = place.getKey();
            Medium medium = stored.mediumFor(label);
            cartridges.createMissing(List.of(stored.blank(label, medium)));
            placements.add(new Placement(label, Media.kindOf(medium.name()), place.getValue()));
        }
        return withoutSavedState(cartridges, new UnsavedInventory(placements), scheduler);
    }

    /** Storage whose devices forget their saved state when they stop. */
    public static Storage withoutSavedState(CartridgeStore cartridges, InventoryStore inventory, Scheduler scheduler) {
        return new Storage(cartridges, inventory, (device, worker) -> SavedState.inMemory(scheduler));
    }
}
