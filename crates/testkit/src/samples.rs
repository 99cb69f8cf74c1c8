//! A small, sound file of each text format.

/// Two channels at 250 Hz, with `settings` after the common ones.
pub fn brainvision_header(settings: &str) -> String {
    format!(
        "Brain Vision Data Exchange Header File Version 1.0\r\n; A comment=with a sign\r\n[Channel Infos]\r\n\
         Ch1=C3,,0.5,\r\nCh2=left\\1 eye,Cz,2,mV\r\n[Common Infos]\r\nDataFile=a.eeg\r\nMarkerFile=a.vmrk\r\n\
         NumberOfChannels=2\r\nSamplingInterval=4000\r\n{settings}"
    )
}

pub const BRAINVISION_MARKERS: &str = "Brain Vision Data Exchange Marker File, Version 1.0\n[Marker Infos]\n\
    Mk1=New Segment,,1,1,0,20210314101530250000\nMk2=Comment,eyes\\1 open,3,2,1\n";

pub const UCI: &str = "# co2a0000001.rd\n# 120 trials, 2 chans\n# 3.906000 msecs uV\n# S1 obj , trial 0\n\
    # FP1 chan 0\n0 FP1 0 -8.5\n0 FP1 1 2.25\n# CZ chan 1\n0 CZ 0 1.0\n0 CZ 1 3.0\n";

pub const COLUMNS: &str = "time,C3 (uV),C4 (uV)\n0.000,1.5,-20.25\n0.004,2.5,-10.5\n0.008,-3.5,0.75\n0.012,4.5,10.5\n";

pub const SZCORE: &str = "onset\tduration\teventType\tconfidence\tchannels\tdateTime\trecordingDuration\n\
    12.50\t40.00\tsz_foc\tn/a\tF7-T7,T7-P7\t2021-03-14 10:15:30\t600.00\n";

pub const CHB_MIT: &str = "Data Sampling Rate: 256 Hz\n\nChannel 1: FP1-F7\n\n\
    File Name: chb90_01.edf\nFile Start Time: 23:30:00\nFile End Time: 24:30:00\nNumber of Seizures in File: 0\n\n\
    File Name: chb90_02.edf\nNumber of Seizures in File: 2\nSeizure 1 Start Time: 20 seconds\n\
    Seizure 1 End Time: 45 seconds\nSeizure 2 Start Time:  300 seconds\nSeizure 2 End Time: 310 seconds\n";

pub const SIENA: &str = "PN90\n\nSeizure n 1\nFile name: PNO90-1.edf\nRegistration start time: 23.58.00\n\
    Registration end time:  00.08.00\nSeizure start time: 23.59.30\nSeizure end time: 00:00.40\n";

pub const TEMPLE_CSV: &str = "# version = csv_v1.0.0\n# bname = a\n# duration = 600.00 secs\n#\n\
    channel,start_time,stop_time,label,confidence\nFP1-F7,12.1000,14.2000,fnsz,1.0000\nF7-T3,12.1000,14.2000,fnsz,1.0000\n";

pub const TEMPLE_TSE: &str = "version = tse_v1.0.0\n\n0.0000 12.1000 bckg 1.0000\n12.1000 14.2000 seiz 1.0000\n";

pub const TEMPLE_LBL: &str = "version = lbl_v1.0.0\nmontage = 0, C3-CZ: EEG C3-REF -- EEG CZ-REF\nnumber_of_levels = 1\n\
    level[0] = 1\nsymbols[0] = {0: '(null)', 1: 'musc', 2: 'gnsz'}\nlabel = {0, 0, 12.1000, 14.2000, 0, [0.0, 0.2, 0.8]}\n";

pub const TEMPLE_REC: &str = "3,12.1,14.2,1\n4,12.1,14.2,1\n";

pub const TEMPLE_LAB: &str = "1210000 1420000 spsw\n";

/// A seizure from 10 to 12 s, at 256 Hz.
pub const WFDB: &[u8] = b"\x00\x58\x17\xFC## time resolution: 256\0\0\xEC\0\0\x00\x0A\x00\x80\x00\x86\0\0";
