package org.tapeloop.changer.ibm3570;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.tapeloop.changer.FakeDrive;
import org.tapeloop.scsi.automation.MagstarDrive;

/** Makes a fake drive answer its library as a 3570 drive. */
final class FakeMagstar implements MagstarDrive {
    boolean poweringUp;
    boolean prevented;
    List<String> heard = new ArrayList<>();

    private final FakeDrive drive;

    FakeMagstar(FakeDrive drive) {
        this.drive = drive;
        drive.unit().automation().offer(MagstarDrive.class, this);
    }

    @Override
    public String identifier() {
        return drive.identity.identifier();
    }

    @Override
    public int currentScsiId() {
        return 0;
    }

    @Override
    public boolean isPoweringUp() {
        return poweringUp;
    }

    @Override
    public boolean isRemovalPrevented() {
        return prevented;
    }

    @Override
    public boolean isConverted() {
        return false;
    }

    @Override
    public Map<String, String> conditionTable() {
        return Map.of();
    }

    @Override
    public void onConditions(List<String> names) {
        heard.addAll(names);
    }

    @Override
    public void onNewLanguage() {
        heard.add("language");
    }

    @Override
    public void onFullStatistic() {
        heard.add("full count");
    }
}
