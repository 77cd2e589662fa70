package org.tapeloop.changer.ibm3570;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.plan.ModelOption;
import org.tapeloop.changer.plan.ModelSettings;
import org.tapeloop.scsi.automation.MagstarDrive;
import org.tapeloop.scsi.automation.MagstarLibrary;

/** The library as one of its drives sees it. */
record LibraryLink(Changer changer, Element drive, Statistics statistics) implements MagstarLibrary {
    /** With realistic timing. The figure is ours. */
    private static final Duration POWER_UP_TIME = Duration.ofSeconds(10);

    /** The drive's end of the link. Empty if the drive is not a 3570. */
    static Optional<MagstarDrive> driveAt(TapeLibrary library, Element drive) {
        return library.drive(drive).unit().automation().find(MagstarDrive.class);
    }

    void offer() {
        changer.library().drive(drive).unit().automation().offer(MagstarLibrary.class, this);
    }

    @Override
    public String product() {
        return changer.plan().product();
    }

    @Override
    public int scsiId() {
        return new LibraryStatus(changer).scsiId(drive);
    }

    @Override
    public int loaderMode() {
        return Mode.of(changer).code();
    }

    @Override
    public int loaderFlags() {
        return new LibraryStatus(changer).loaderFlags(drive);
    }

    @Override
    public int status() {
        return new LibraryStatus(changer).status(drive);
    }

    @Override
    public int language() {
        return Ibm3570Model.LANGUAGE.values().indexOf(settings().get(Ibm3570Model.LANGUAGE));
    }

    @Override
    public boolean isTester() {
        return settings().isOn(Ibm3570Model.TESTER);
    }

    @Override
    public boolean isXlReady() {
        return settings().isOn(Ibm3570Model.XL_READY);
    }

    @Override
    public boolean hasReadLabel() {
        return changer.library()
                .inventory()
                .at(drive)
                .filter(cartridge -> Ibm3570Conditions.readsLabel(changer, cartridge))
                .isPresent();
    }

    @Override
    public Duration powerUpTime() {
        return settings().is(ModelOption.TIMING, "realistic") ? POWER_UP_TIME : Duration.ZERO;
    }

    @Override
    public int statistic(int code) {
        return statistics.get(code);
    }

    @Override
    public void diagnose(Consumer<Verdict> then) {
        if (changer.halt().isPresent()) {
            then.accept(Verdict.BLOCKED);
        } else if (changer.library().conditions().present().stream()
                .anyMatch(trouble -> trouble.concerns(changer.addresses())
                        && Ibm3570Conditions.TABLE.contains(trouble.condition()))) {
            then.accept(Verdict.FAILED);
        } else {
            changer.library().inventory().audit(agrees -> then.accept(agrees ? Verdict.PASSED : Verdict.FAILED));
        }
    }

    private ModelSettings settings() {
        return changer.library().settings();
    }
}
