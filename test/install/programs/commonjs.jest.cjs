require('./library.checks.cjs')(require('care-rank'));
