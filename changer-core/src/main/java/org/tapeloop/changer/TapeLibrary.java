package org.tapeloop.changer;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.operator.Conditions;
import org.tapeloop.changer.operator.Operator;
import org.tapeloop.changer.operator.OperatorAction;
import org.tapeloop.changer.operator.OperatorRefusal;
import org.tapeloop.changer.plan.Blueprint;
import org.tapeloop.changer.plan.ModelSettings;
import org.tapeloop.changer.plan.Opening;
import org.tapeloop.changer.robot.ChangerDrive;
import org.tapeloop.changer.robot.Inventory;
import org.tapeloop.changer.robot.Robot;
import org.tapeloop.scsi.automation.CleanableDrive;

/** One physical library: its inventory, robot and operator, and the changers that hosts see. All of it belongs to the setup's scheduler. */
public final class TapeLibrary {
    private final ChangerModel model;
    private final LibrarySetup setup;
    private final Blueprint blueprint;
    private final Inventory inventory;
    private final Robot robot;
    private final Operator operator;
    private final List<Changer> changers;
    private final List<Runnable> startHooks = new ArrayList<>();
    private boolean started;

    /** Builds a library, which tells hosts that it is becoming ready until {@link #start} has finished. */
    public TapeLibrary(ChangerModel model, LibrarySetup setup) {
        this.model = model;
        this.setup = setup;
        blueprint = model.blueprint(setup.drives().size(), setup.settings());
        inventory = new Inventory(setup.store(), setup.worker());
        robot = new Robot(
                setup.scheduler(),
                inventory,
                blueprint.elements(ElementType.TRANSPORT),
                setup.drives(),
                setup.moveTime());
        operator = new Operator(blueprint, setup.settings(), robot, inventory, setup.store(), setup.worker());
        changers = blueprint.changers().stream()
                .map(plan -> new Changer(this, plan))
                .toList();
        operator.addGuard(this::guard);
        operator.addListener(action -> changers.forEach(changer -> changer.operatorActed(action)));
        model.equip(this);
    }

    /**
     * Reads the inventory and reloads the drives. A drive that cannot load its cartridge does not stop the library; an
     * inventory that cannot be read, or does not fit the model, does.
     */
    public void start(Runnable onReady, Consumer<Exception> onFailure) {
        inventory.read(
                blueprint::has,
                () -> robot.reloadDrives(() -> {
                    started = true;
                    changers.forEach(Changer::noteReadiness);
                    startHooks.forEach(Runnable::run);
                    onReady.run();
                }),
                onFailure);
    }

    /** Runs once the inventory is known and the drives are reloaded. */
    public void onStart(Runnable hook) {
        startHooks.add(hook);
    }

    /** Whether a host's PREVENT keeps it shut. */
    public boolean isLocked(Opening opening) {
        return changers.stream().anyMatch(changer -> changer.lock(opening).isPrevented());
    }

    public void requireUnlocked(Opening opening) {
        if (isLocked(opening)) {
            throw new OperatorRefusal(opening + " is locked: a host has prevented medium removal");
        }
    }

    public ChangerModel model() {
        return model;
    }

    public LibrarySetup setup() {
        return setup;
    }

    /** As they are now: the panel may have changed those of the setup. */
    public ModelSettings settings() {
        return operator.settings();
    }

    public Blueprint blueprint() {
        return blueprint;
    }

    public Inventory inventory() {
        return inventory;
    }

    public Robot robot() {
        return robot;
    }

    public Operator operator() {
        return operator;
    }

    public Conditions conditions() {
        return operator.conditions();
    }

    public List<Changer> changers() {
        return changers;
    }

    public ChangerDrive drive(Element drive) {
        return setup.drives().get(drive.index());
    }

    /** Has the drive ask for cleaning, if it is of a kind that can. */
    public void makeDirty(Element drive) {
        drive(drive).unit().automation().find(CleanableDrive.class).ifPresent(CleanableDrive::askForCleaning);
    }

    boolean isStarted() {
        return started;
    }

    private void guard(OperatorAction action) {
        if (!started) {
            throw new OperatorRefusal(Halt.STARTING.reason());
        }
        if (action instanceof OperatorAction.Open open) {
            requireUnlocked(open.opening());
        }
    }
}
