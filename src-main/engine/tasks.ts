// What is ticked on top of a method loads on demand. A thread that is sent one of its tasks finds them all here.
import './crude'
import './impute/pooled'
import './impute/sampling'
import './repeat/pair'
import './standardize/pooled'
